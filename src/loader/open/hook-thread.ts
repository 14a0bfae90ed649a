// Asks the thread that runs the hooks of `module.register`, and waits for its answer.
import path from 'node:path';
import threads, { type MessagePort } from 'node:worker_threads';
import type { HookCall, HookResult } from './hook-chain.js';

const { MessageChannel, receiveMessageOnPort, Worker } = threads;

export interface HookLine {
  root: string;
  port: MessagePort;
  answered: Int32Array;
}

export type HookQuestion = HookCall | { name: 'register'; url: string; data: unknown };

/** Cloning drops an error's own fields, such as its code, so they travel beside it. */
export type HookAnswer = { result: HookResult } | { error: Error; fields: object };

export type AskHooks = (question: HookQuestion, transferList?: readonly MessagePort[]) => HookResult;

export function startHookThread(root: string): AskHooks {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const workerData: HookLine = { root, port: port2, answered };
  new Worker(path.join(import.meta.dirname, 'hooks.cjs'), { workerData, transferList: [port2], execArgv: [] }).unref();

  return (question, transferList) => {
    Atomics.store(answered, 0, 0);
    port1.postMessage(question, transferList);
    while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
    const answer = receiveMessageOnPort(port1)?.message as HookAnswer;
    if ('error' in answer) throw Object.assign(answer.error, answer.fields);
    return answer.result;
  };
}
