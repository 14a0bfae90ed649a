import { UserError } from '../model/user-error.js';

/** Goes by the package's name, which works both from inside the package and from an application's bundle. */
function programsFolder(load: NodeJS.Require): string {
  try {
    return load.resolve('difflogtest/package.json').replace(/package\.json$/, 'dist');
  } catch (cause) {
    const message = `This needs difflogtest's runner, which is never bundled. Install difflogtest where ${import.meta.filename} can import it.`;
    throw new UserError(message, { cause });
  }
}

/**
 * Loads another of this package's programs, in a way that no bundler follows, so that the runner stays out of an
 * application's bundle. Under Jest, `process` is a copy that leads to Jest's loader, so the real one is fetched.
 */
export function loadBundle<Exports>(name: string): Exports {
  const realProcess = process.getBuiltinModule('vm').runInThisContext('process') as NodeJS.Process;
  const load = realProcess.getBuiltinModule('module').createRequire(import.meta.filename);
  return load(`${programsFolder(load)}/${name}.cjs`) as Exports;
}
