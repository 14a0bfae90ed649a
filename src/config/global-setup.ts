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

export function restoreVariables(before: NodeJS.ProcessEnv): void {
  for (const name of Object.keys(process.env)) if (!(name in before)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, before);
}

type Undo = () => Promise<void>;

async function setUp(project: Project, [name, ...later]: string[]): Promise<Undo> {
  if (name === undefined) return () => Promise.resolve();
  const file = namedFile(project, 'globalSetup', name);
  const variables = { ...process.env };
  let teardown: unknown;
  const undoOwn = async () => {
    try {
      if (typeof teardown === 'function') await call(teardown, `The teardown of ${name}`);
    } finally {
      restoreVariables(variables);
    }
  };
  try {
    teardown = await call(await importValue(file, project.root, { takesPackages: true }), `The globalSetup ${name}`);
    const undoLater = await setUp(project, later);
    return () => undoLater().finally(undoOwn);
  } catch (error) {
    await undoOwn();
    throw error;
  }
}

/** Runs each `globalSetup`, and gives the teardown of them all. Variables that a setup sets last until then. */
export const runGlobalSetup = (project: Project): Promise<Undo> => setUp(project, project.options.globalSetup);

export async function withGlobalSetup<T>(project: Project, work: () => Promise<T>): Promise<T> {
  const tearDown = await runGlobalSetup(project);
  return work().finally(tearDown);
}
