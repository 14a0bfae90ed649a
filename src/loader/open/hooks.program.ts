// The thread for the hooks of `module.register`. As under Node, they may wait while the code that imports stands still.
import { setImmediate } from 'node:timers/promises';
import { workerData } from 'node:worker_threads';
import { codeOf } from '../../model/user-error.js';
import { createCompiler } from '../compiler.js';
import { Loader } from '../loader.js';
import { callHooks, withoutHooks, type HookCall, type HookResult, type Hooks } from './hook-chain.js';
import type { HookAnswer, HookLine, HookQuestion } from './hook-thread.js';

type AsyncHooks = Hooks<Promise<HookResult>> & { initialize?: (data: unknown) => unknown };

const { root, port, answered } = workerData as HookLine;
const loader = new Loader({ root, compiler: createCompiler(root) });
const registered: AsyncHooks[] = [];

const last = (call: HookCall) => Promise.resolve().then(() => withoutHooks(loader, call));

async function serve(question: HookQuestion): Promise<HookResult> {
  // What the hooks were sent before this question, on ports of their own, has to reach them first.
  await setImmediate();
  if (question.name !== 'register') {
    const { url, format, source } = await callHooks(registered, question, last);
    return { url, format, source };
  }
  const hooks = (await loader.import(question.url)) as AsyncHooks;
  await hooks.initialize?.(question.data);
  registered.push(hooks);
  return {};
}

function answer(message: HookAnswer): void {
  port.postMessage(message);
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

function fail(error: unknown): void {
  const fields = Object.entries(Object(error) as object).filter(([, value]) => typeof value === 'string');
  const cloned = error instanceof Error ? error : new Error(String(error));
  answer({ error: cloned, fields: { ...Object.fromEntries(fields), code: codeOf(error) } });
}

port.on('message', (question: HookQuestion) => void serve(question).then((result) => answer({ result }), fail));
// Were the thread to end, the code that imports would wait for ever.
process.on('uncaughtException', fail);
