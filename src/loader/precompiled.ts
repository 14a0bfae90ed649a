import { createRequire } from 'node:module';
import path from 'node:path';
import { Script } from 'node:vm';
import type { Cache } from './disk-cache.js';
import { changeTime, readBytes } from './own-files.js';

const require = createRequire(import.meta.filename);

/**
 * Loads a package that is one large CommonJS file, from the bytecode of an earlier run if there is any.
 * Call `save` after using it, so that the functions that were needed are among those kept.
 */
export function requirePrecompiled(name: string, cache: Cache | undefined): { exports: unknown; save: () => void } {
  const filename = require.resolve(name);
  const key = `bytecode ${filename} ${process.version}`;
  const version = String(changeTime(filename));
  const cachedData = cache?.readBytes(key, version);
  const source = `(function (exports, require, module, __filename, __dirname) {${readBytes(filename).toString()}\n})`;
  const script = new Script(source, { filename, cachedData });
  const module = { exports: {} };
  const run = script.runInThisContext() as (...args: unknown[]) => void;
  run(module.exports, createRequire(filename), module, filename, path.dirname(filename));

  let isSaved = cachedData !== undefined && !script.cachedDataRejected;
  const save = () => {
    if (!isSaved) cache?.writeBytes(key, version, script.createCachedData());
    isSaved = true;
  };
  return { exports: module.exports, save };
}
