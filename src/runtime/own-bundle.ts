/**
 * Loads another of this package's programs, in a way that no bundler follows, so that the runner stays out of an
 * application's bundle. Under Jest, `process` is a copy that leads to Jest's loader, so the real one is fetched.
 */
export function loadBundle<Exports>(name: string): Exports {
  const realProcess = process.getBuiltinModule('vm').runInThisContext('process') as NodeJS.Process;
  return realProcess.getBuiltinModule('module').createRequire(import.meta.filename)(`./${name}.cjs`) as Exports;
}
