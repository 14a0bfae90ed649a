// Stands for `import.meta` and `node:module` in the ES modules, since bundlers warn of them or fix them at build time.
import path from 'node:path';
import { fileURLToPath } from 'node:url';

function runningFile(): string {
  const { stackTraceLimit, prepareStackTrace } = Error as { stackTraceLimit: number; prepareStackTrace: unknown };
  // Unlike assignment, this does not throw where the intrinsics are frozen.
  Reflect.set(Error, 'stackTraceLimit', 1);
  Reflect.set(Error, 'prepareStackTrace', (_: unknown, [site]: NodeJS.CallSite[]) => site?.getFileName());
  const name = new Error().stack ?? '';
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  if (name.startsWith('file:')) return fileURLToPath(name);
  // Code that a development build evaluates from a string has no file.
  return path.isAbsolute(name) ? name : path.resolve(process.argv[1] ?? 'index.js');
}

export const ownFile = /* @__PURE__ */ runningFile();
export const ownFolder = /* @__PURE__ */ path.dirname(ownFile);

export const createRequire = (file: string): NodeJS.Require => process.getBuiltinModule('module').createRequire(file);
