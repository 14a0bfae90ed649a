// Compiles in a thread of its own, where nothing that a test did to its globals can change the result.
import { workerData } from 'node:worker_threads';
import { compile } from './compile.js';
import type { CacheEntry } from './compiled.js';
import type { CompilerData, CompilerTask } from './compiler.js';
import { openCache } from './disk-cache.js';

const { root, port, answered } = workerData as CompilerData;
const cache = openCache(root);

port.on('message', ({ request, hash }: CompilerTask) => {
  void compile(request).then((result) => {
    port.postMessage(result);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
    if ('compiled' in result) cache.write(request.path, { hash, compiled: result.compiled } satisfies CacheEntry);
  });
});
