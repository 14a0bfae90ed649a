// The function that a spy is, and its `[CALL]` entries.
import { types } from 'node:util';
import { entry, print } from '../../runtime/layout.js';
import { shared, type Slot } from '../../runtime/session.js';

export type Callable = (...args: unknown[]) => unknown;
type Handler = (value: unknown) => unknown;

const { apply, construct, defineProperty } = Reflect;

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

/** Says whether it is a thenable. One that is no promise, such as a query builder, is left for its owner to start. */
function observe(result: unknown, returned: Handler, threw: Handler): boolean {
  const then = (result as { then?: unknown } | undefined)?.then;
  if (typeof then !== 'function') return false;
  if (result instanceof Promise) return (void result.then(returned, threw), true);
  function observed(this: unknown, onValue?: Handler, onError?: Handler): unknown {
    const passOn = (error: unknown) => {
      threw(error);
      if (!onError) throw error;
      return onError(error);
    };
    return apply(then as Callable, this, [
      (value: unknown) => (returned(value), onValue ? onValue(value) : value),
      passOn,
    ]);
  }
  return defineProperty(result as object, 'then', { value: observed, writable: true, configurable: true });
}

/** Keeps the call's place in the log and prints its arguments. Gives what to tell of its result. */
function begin(slot: Slot, head: string, args: unknown[] | undefined) {
  const call = args ? `${head}(${args.map((arg) => slot.layOut((options) => print(arg, options))).join(', ')})` : head;
  let isOpen = true;
  let close: (() => void) | undefined;
  const end = (fill: () => void) => {
    if (isOpen) quietly(fill);
    isOpen = false;
    close?.();
  };
  const write = (how: string) => (value: unknown) =>
    end(() => slot.fillWith(value, (text) => entry('CALL', `${call} → ${how}${text}`)));
  const threw = write('threw ');
  function returned(result: unknown): void {
    if (!quietly(() => observe(result, write(''), threw))) return write('')(result);
    const settled = quietly(() => new Promise<void>((resolve) => (close = resolve)));
    slot.waitBriefly(settled, () => end(() => slot.fill(() => entry('CALL', `${call} → still pending`))));
  }
  return { returned, threw };
}

/** Runs a call, and logs it if a test is running. The read of a getter has no `args`. */
export function logCall(head: string, args: unknown[] | undefined, run: () => unknown): unknown {
  if (isLogging) return run();
  const call = quietly(() => {
    const slot = shared.session?.reserve('spied');
    return slot && begin(slot, head, args);
  });
  let result: unknown;
  try {
    result = run();
  } catch (error) {
    call?.threw(error);
    throw error;
  }
  call?.returned(result);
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
  const isAsync = types.isAsyncFunction(fn) && !types.isGeneratorFunction(fn);
  function spied(this: unknown, ...args: unknown[]): unknown {
    const newTarget = new.target as Callable | undefined;
    const result = logCall(newTarget ? `new ${label}` : label, args, () => invoke(fn, this, args, newTarget));
    // Watching a promise handles its rejection, so the caller gets one that it has to handle itself.
    return isAsync ? (result as Promise<unknown>).then() : result;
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
