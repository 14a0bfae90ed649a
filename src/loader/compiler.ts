// A loader's side of compiling: the disk cache first, then the compile service.
import path from 'node:path';
import threads from 'node:worker_threads';
import type { MessagePort } from 'node:worker_threads';
import { compilerFailure } from '../model/compiler-failure.js';
import { ownNodeOptions } from '../model/plug-n-play.js';
import {
  cacheHashOf,
  cacheKeyOf,
  type CompilerFailure,
  type CacheEntry,
  type CompileRequest,
  type CompileResult,
} from './compiled.js';
import { openCache } from './disk-cache.js';

const { MessageChannel, receiveMessageOnPort, Worker } = threads;
const env = { ...process.env, NODE_OPTIONS: ownNodeOptions() };
const PATIENCE_MS = 300_000;

/** A loader's way to a `CompileService`. */
export interface CompilerLine {
  port: MessagePort;
  answered: Int32Array;
}

export interface CompilerTask {
  request: CompileRequest;
  hash: string;
}

export interface Compiler {
  /** Synchronous, because `require` is. */
  compile(request: CompileRequest): CompileResult;
  close(): void;
}

function startThread(line: CompilerLine, root: string): void {
  const program = path.join(import.meta.dirname, 'compiler.cjs');
  new Worker(program, { workerData: { root, line }, transferList: [line.port], env, execArgv: [] }).unref();
}

/** Answers from the disk cache. Only for what is not there does it `connect` to a service, by default a new thread's. */
export function createCompiler(root: string, connect = startThread): Compiler {
  const cache = openCache(root);
  const answered = new Int32Array(new SharedArrayBuffer(4));
  let port: MessagePort | undefined;

  function start(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    connect({ port: port2, answered }, root);
    return port1;
  }

  return {
    compile(request) {
      const hash = cacheHashOf(request);
      const entry = cache.read<CacheEntry>(cacheKeyOf(request));
      if (entry?.hash === hash) return { compiled: entry.compiled };

      port ??= start();
      Atomics.store(answered, 0, 0);
      port.postMessage({ request, hash } satisfies CompilerTask);
      // The call that announced the previous answer may come late, and wake this wait.
      while (Atomics.wait(answered, 0, 0, PATIENCE_MS) === 'ok');
      const answer = receiveMessageOnPort(port);
      if (!answer) throw compilerFailure('it gave no answer');
      const result = answer.message as CompileResult | CompilerFailure;
      if ('failure' in result) throw compilerFailure(result.failure);
      return result;
    },
    close() {
      port?.close();
      port = undefined;
    },
  };
}
