// The function that a spy is, and its `[CALL]` entries.
import { AsyncLocalStorage } from 'node:async_hooks';
import { entry, print } from '../../runtime/layout.js';
import { shared, type Session } from '../../runtime/session.js';
import { watchResult } from './watch-result.js';

export type Callable = (...args: unknown[]) => unknown;

interface Call {
  head: string;
  /** The spied call that has led to this one. */
  outer?: Call;
}

const { apply, construct } = Reflect;

const current = new AsyncLocalStorage<Call>();
/** For each test, by name, the calls whose result has not reached the code that awaits it. */
const openCalls = new WeakMap<object, Map<string, Set<Call>>>();

/** The log's own work may call what is spied on, such as a getter of a printed value. */
let isLogging = false;

export const isLoggingCall = (): boolean => isLogging;

function quietly<T>(work: () => T): T {
  const was = isLogging;
  isLogging = true;
  try {
    return work();
  } finally {
    isLogging = was;
  }
}

/** Names the open calls, apart from those that have led to this one. */
function overlapsOf(call: Call, open: Map<string, Set<Call>>): string {
  const names = [...open].flatMap(([head, calls]) => {
    let count = calls.size;
    for (let outer = call.outer; outer; outer = outer.outer) if (calls.has(outer)) count--;
    return count === 0 ? [] : count === 1 ? head : `${head} ×${count}`;
  });
  return names.length === 0 ? '' : ` (overlaps ${names.sort().join(', ')})`;
}

/** Keeps the call's place in the log and prints its arguments. Gives what to tell of its result. */
function begin(session: Session, head: string, args: unknown[] | undefined) {
  const slot = session.reserve('spied');
  if (!slot) return undefined;
  const open = openCalls.get(session) ?? new Map<string, Set<Call>>();
  openCalls.set(session, open);
  const call: Call = { head, outer: current.getStore() };
  const list = args ? `(${args.map((arg) => slot.layOut((options) => print(arg, options))).join(', ')})` : '';
  const start = `${head}${list}${session.isUnordered ? '' : overlapsOf(call, open)} → `;
  let [isOver, isAwaited] = [false, false];
  function end(fill: () => void): void {
    if (isOver) return;
    isOver = true;
    quietly(() => (open.get(head)?.delete(call), fill()));
  }
  const write = (how: string) => (value: unknown) =>
    end(() => slot.fillWith(value, (text) => entry('CALL', start + how + text)));
  const watcher = {
    isOwnUse: isLoggingCall,
    awaited: () => (isAwaited = true),
    returned: write(''),
    threw: write('threw '),
  };
  const giveUp = () => end(() => slot.fill(() => entry('CALL', start + (isAwaited ? 'still pending' : 'not awaited'))));
  const returned = (result: unknown) =>
    quietly(() => {
      if (!watchResult(result, watcher)) return watcher.returned(result);
      open.set(head, (open.get(head) ?? new Set<Call>()).add(call));
      slot.atReturn(giveUp);
    });
  return { call, returned, threw: watcher.threw };
}

/** Runs a call, and logs it if a test is running. The read of a getter has no `args`. */
export function logCall(head: string, args: unknown[] | undefined, run: () => unknown): unknown {
  if (isLogging) return run();
  const logged = quietly(() => shared.session && begin(shared.session, head, args));
  if (!logged) return run();
  let result: unknown;
  try {
    result = current.run(logged.call, run);
  } catch (error) {
    logged.threw(error);
    throw error;
  }
  logged.returned(result);
  return result;
}

/** Calls `fn`, with `new` if there is a `newTarget`. An arrow function can stand in for a class too. */
export function invoke(fn: Callable, self: unknown, args: unknown[], newTarget?: Callable): unknown {
  const isConstructed = newTarget && (fn.prototype !== undefined || fn.name.startsWith('bound '));
  if (!isConstructed) return apply(fn, self, args);
  return construct(fn, args, newTarget.prototype === fn.prototype || !fn.prototype ? fn : newTarget);
}

/** A function that logs its calls as `label`, and passes them to `fn`. */
export function logging(label: string, fn: Callable): Callable {
  function spied(this: unknown, ...args: unknown[]): unknown {
    const newTarget = new.target as Callable | undefined;
    return logCall(newTarget ? `new ${label}` : label, args, () => invoke(fn, this, args, newTarget));
  }
  return resembling(fn, spied, label);
}

/** `spy(name, fake)`. */
export function freeSpy(name: string, fake: unknown = () => undefined): Callable {
  if (typeof fake !== 'function')
    throw new TypeError(`The fake of spy('${name}', fake) must be a function, such as () => value.`);
  return logging(name, fake as Callable);
}

/** Gives a stand-in the length, the members and the instances of `model`. */
export function resembling(model: Callable, standIn: Callable, name = model.name): Callable {
  if (model.prototype) standIn.prototype = model.prototype as object;
  Object.defineProperties(standIn, { name: { value: name }, length: { value: model.length } });
  return Object.setPrototypeOf(standIn, model) as Callable;
}
