// Unrefs servers, sockets and other handles that only stand by, so that the event loop runs empty once no work is under way.
import { createHook } from 'node:async_hooks';
import { ChildProcess } from 'node:child_process';

interface Holder {
  ref(): unknown;
  unref(): unknown;
}

type Timer = NodeJS.Timeout & { _destroyed: boolean; _idleTimeout: number };

/** A real timer longer than this guards something, and a shorter one is a step of the work. */
const STEP_MS = 100;

const internals = process as unknown as Record<'_getActiveHandles' | '_getActiveRequests', () => object[]>;
const activeHandles = internals._getActiveHandles.bind(process);
export const activeRequests = internals._getActiveRequests.bind(process);
export const hasChildProcess = (): boolean => activeHandles().some((handle) => handle instanceof ChildProcess);

export class IdleHandles {
  /** Each with whether its owner wants it to hold the loop. */
  readonly #released = new Map<Holder, boolean>();
  readonly #timers = new Set<Timer>();
  /** Goes up with each callback that Node makes. */
  callbacks = 0;
  readonly #hook = createHook({
    init: (_id, type, _trigger, resource) => void (type === 'Timeout' && this.#timers.add(resource as Timer)),
    before: () => void this.callbacks++,
  }).enable();

  get areReleased(): boolean {
    return this.#released.size > 0;
  }

  readonly isHolding = (handle: object): boolean => this.#released.get(handle as Holder) === true;

  /** Servers, sockets, watchers, message ports and long real timers. A child process or a Worker keeps its hold. */
  release(): void {
    for (const handle of activeHandles()) if (!(handle instanceof ChildProcess)) this.#release(handle);
    for (const timer of this.#timers) {
      if (timer._destroyed) this.#timers.delete(timer);
      else if (timer.hasRef() && timer._idleTimeout > STEP_MS) this.#release(timer);
    }
  }

  restore(): void {
    for (const [holder, isWanted] of this.#released) {
      for (const name of ['ref', 'unref', 'hasRef']) Reflect.deleteProperty(holder, name);
      if (isWanted) holder.ref();
    }
    this.#released.clear();
  }

  end(): void {
    this.restore();
    this.#hook.disable();
  }

  #release(given: Partial<Holder>): void {
    if (!given.unref || Object.hasOwn(given, 'ref')) return;
    const holder = given as Holder;
    holder.unref();
    this.#released.set(holder, true);
    const cover = (name: string, value: () => unknown) =>
      name in holder && Object.defineProperty(holder, name, { value, configurable: true, writable: true });
    cover('ref', () => (this.#released.set(holder, true), holder));
    cover('unref', () => (this.#released.set(holder, false), holder));
    cover('hasRef', () => this.isHolding(holder));
  }
}
