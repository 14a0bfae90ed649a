// The runner shares the built-ins with the test. Its own calls must reach neither a fake nor the log.
import { builtinModules } from 'node:module';
import path from 'node:path';
import { promisify } from 'node:util';
import { nodeRequire } from '../../loader/own-files.js';
import { callSitesOf } from '../../model/call-sites.js';
import type { WorkerTest } from '../control.js';
import { invoke, isLoggingCall, resembling, type Callable } from './log-calls.js';

const OWN_FOLDER = import.meta.dirname + path.sep;
/** These call what a test hands them, as `sample` does, so their caller decides. */
const GO_BETWEENS = [import.meta.filename, `${OWN_FOLDER}index.cjs`];
const FRAMES = 12;

let isRunner = false;

export function asRunner<T>(work: () => T): T {
  const was = isRunner;
  isRunner = true;
  try {
    return work();
  } finally {
    isRunner = was;
  }
}

function isCalledByRunner(callee: Callable): boolean {
  const files = callSitesOf(callee, FRAMES).map((site) => site.getFileName());
  const caller = files.find((file) => file && !file.startsWith('node:') && !GO_BETWEENS.includes(file));
  return caller?.startsWith(OWN_FOLDER) === true;
}

/** The key of the built-in module whose exports these are. Loads none. */
export function builtinKeyOf(object: object): string | undefined {
  const loaded = new Set((process as { moduleLoadList?: string[] }).moduleLoadList);
  const name = builtinModules.find((each) => loaded.has(`NativeModule ${each}`) && nodeRequire(each) === object);
  return name && `node:${name}`;
}

/** Whether the object is the language's or Node's: a global, its prototype, or a built-in module. */
export function isPlatform(object: object): boolean {
  const isGlobal = (value: unknown) =>
    Reflect.ownKeys(globalThis).some((key) => Object.getOwnPropertyDescriptor(globalThis, key)?.value === value);
  const type: unknown = Object.getOwnPropertyDescriptor(object, 'constructor')?.value;
  if ([process, performance, Buffer, Buffer.prototype].includes(object) || isGlobal(object)) return true;
  return (typeof type === 'function' && isGlobal(type)) || builtinKeyOf(object) !== undefined;
}

/**
 * Passes the test's calls to `standIn`. Those that come after the test, through a copy that a shared package has kept,
 * go to `real`. So do the runner's, if `isShared`.
 */
export function forTestOnly(test: WorkerTest, real: Callable, standIn: Callable, isShared: boolean): Callable {
  let isOver = false;
  test.undos.push(() => (isOver = true));
  function chooser(this: unknown, ...args: unknown[]): unknown {
    const passesBy = isOver || (isShared && (isRunner || isLoggingCall() || asRunner(() => isCalledByRunner(chooser))));
    return invoke(passesBy ? real : standIn, this, args, new.target);
  }
  resembling(real, chooser);
  chooser.prototype = standIn.prototype as object;
  // The one that it inherits would lead `promisify` straight to the real function.
  const value: unknown = Reflect.get(standIn, promisify.custom);
  return Object.defineProperty(chooser, promisify.custom, { value, configurable: true });
}
