// Keeps track of what a test starts, so that none of it can wake in the next one.
import { createHook } from 'node:async_hooks';
import timers from 'node:timers';

const { clearImmediate, clearTimeout, setImmediate, setTimeout } = timers;
const activeResources = process.getActiveResourcesInfo.bind(process);

/** How long work that a test did not await may take to end by itself. */
const GRACE_MS = 100;
/** Work that `NAMES` lacks, such as hashing, ends by itself in time. It gets this many such waits, and no warning. */
const GRACE_TURNS = 20;
/** A timer this short stands for "just after", and may be left to fire. */
const SHORT_TIMER_MS = GRACE_MS / 2;
const PRUNE_EVERY = 4096;

const NAMES: Record<string, string | undefined> = {
  Timeout: 'a timer',
  TCPServerWrap: 'a server',
  TCPSocketWrap: 'a socket',
  ProcessWrap: 'a child process',
  FSEventWrap: 'a file watcher',
};

const namedWork = () => activeResources().flatMap((type) => NAMES[type] ?? []);

type Timer = NodeJS.Timeout & { _destroyed: boolean; _idleTimeout: number; _repeat: number | null };

const isShort = (timer: Timer) => timer.hasRef() && timer._repeat === null && timer._idleTimeout <= SHORT_TIMER_MS;

export class Leftovers {
  #timers: Timer[] = [];
  #immediates: NodeJS.Immediate[] = [];
  #hasStartedWork = false;
  #hasOpenedHandle = false;
  #grace?: NodeJS.Timeout;
  /** Set while the worker itself opens something. */
  isPaused = false;
  /** Called when the event loop is empty. */
  onIdle?: () => void;

  readonly #hook = createHook({
    init: (_id, type, _trigger, resource) => {
      if (type === 'PROMISE' || this.isPaused) return;
      this.#hasStartedWork = true;
      this.onResource(type);
      if (type === 'Timeout') this.#timers = keep(this.#timers, resource as Timer);
      else if (type === 'Immediate') this.#immediates = keep(this.#immediates, resource as NodeJS.Immediate);
      else if ('ref' in resource || 'hasRef' in resource) this.#hasOpenedHandle = true;
    },
  });

  // The immediate gives the loop another turn, without which the thread or process would end here.
  readonly #beforeExit = () => {
    clearTimeout(this.#grace);
    if (this.onIdle) setImmediate(this.onIdle);
  };

  constructor(private readonly onResource: (type: string) => void) {
    this.#hook.enable();
    process.on('beforeExit', this.#beforeExit);
  }

  start(): void {
    this.#hasStartedWork = this.#hasOpenedHandle = false;
  }

  /**
   * Cancels the test's timers and waits for the rest of its work. `open` names what would have kept a process alive.
   * Unless `isQuiet`, something may still wake: a handle that was closed looks the same as one that was unref'd.
   */
  async drain(sparesShortTimers: boolean, onLongWait: () => void): Promise<{ open: string[]; isQuiet: boolean }> {
    const open = new Set(this.#cancelTimers(sparesShortTimers) ? ['a timer'] : []);
    if (!this.#hasStartedWork) {
      // Promises are all that can be left, and they are done by the next turn.
      await new Promise((resolve) => {
        this.isPaused = true;
        setImmediate(resolve);
        this.isPaused = false;
      });
      if (!this.#hasStartedWork) {
        this.onIdle = undefined;
        return { open: [], isQuiet: true };
      }
      if (this.#cancelTimers(sparesShortTimers)) open.add('a timer');
    }
    if (process.listenerCount('beforeExit', this.#beforeExit) === 0) process.on('beforeExit', this.#beforeExit);
    let turns = 0;
    const isIdle = await new Promise<boolean>((resolve) => {
      this.isPaused = true;
      const giveUp = () => {
        if (namedWork().length > 0 || ++turns === GRACE_TURNS) return resolve(false);
        if (turns === 1) onLongWait();
        this.#grace?.refresh();
      };
      this.#grace = setTimeout(giveUp, GRACE_MS).unref();
      this.isPaused = false;
      this.onIdle = () => resolve(true);
    });
    this.onIdle = undefined;
    if (!isIdle) for (const name of namedWork()) open.add(name);
    this.#cancelTimers();
    for (const immediate of this.#immediates.splice(0)) clearImmediate(immediate);
    return { open: [...open], isQuiet: isIdle && !this.#hasOpenedHandle };
  }

  /** Says whether one of them held the event loop. */
  #cancelTimers(sparesShort = false): boolean {
    const all = this.#timers.filter((timer) => !timer._destroyed);
    this.#timers = sparesShort ? all.filter(isShort) : [];
    const live = sparesShort ? all.filter((timer) => !isShort(timer)) : all;
    const wasHeld = live.some((timer) => timer.hasRef());
    for (const timer of live) clearTimeout(timer);
    return wasHeld;
  }
}

/** Adds to the list, and now and then drops those that have fired, so that a long test does not hold them all. */
function keep<T extends object>(list: T[], item: T): T[] {
  return list.push(item) % PRUNE_EVERY === 0
    ? list.filter((each) => (each as Partial<Timer>)._destroyed !== true)
    : list;
}
