import { namedFile, type Project } from './load-project.js';
import { importValue } from './user-file.js';
import { messageOf, UserError } from '../model/user-error.js';

async function call(step: unknown, what: string): Promise<unknown> {
  if (typeof step !== 'function') throw new UserError(`${what} is no function. Make one the file's default export.`);
  try {
    return await (step as () => unknown)();
  } catch (error) {
    throw new UserError(`${what} failed: ${messageOf(error)}`, { cause: error });
  }
}

function restoreVariables(before: NodeJS.ProcessEnv): void {
  for (const name of Object.keys(process.env)) if (!(name in before)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, before);
}

/** Does the work between each `globalSetup` and its teardown. Variables that a setup sets last for that long. */
export async function withGlobalSetup<T>(project: Project, work: () => Promise<T>, from = 0): Promise<T> {
  const name = project.options.globalSetup[from];
  if (name === undefined) return work();
  const file = namedFile(project, 'globalSetup', name);
  const variables = { ...process.env };
  let teardown: unknown;
  try {
    teardown = await call(await importValue(file, project.root), `The globalSetup ${name}`);
    return await withGlobalSetup(project, work, from + 1);
  } finally {
    try {
      if (typeof teardown === 'function') await call(teardown, `The teardown of ${name}`);
    } finally {
      restoreVariables(variables);
    }
  }
}
