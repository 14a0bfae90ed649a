// The virtual clock, and the timers that wait on it.
import { AsyncResource } from 'node:async_hooks';
import type { RealTime } from '../real-time.js';

const LONGEST_DELAY = 2 ** 31 - 1;
/** Far from the ids of Node's timers, which `clearTimeout` is also given. */
const FIRST_ID = 1e9;
/** Code that reads the clock this often while it stands still is spinning until it moves. */
const READS_PER_MS = 100_000;

/** Named and shaped like Node's, so that it is used and printed in the same way. */
export class Timeout {
  // No # fields, since a log shows those.
  constructor(
    private readonly timeline: Timeline,
    private readonly entry: Entry,
  ) {}

  ref(): this {
    this.entry.hasRef = true;
    this.entry.real?.ref();
    return this;
  }

  unref(): this {
    this.entry.hasRef = false;
    this.entry.real?.unref();
    return this;
  }

  hasRef(): boolean {
    return this.entry.hasRef;
  }

  refresh(): this {
    this.timeline.arm(this.entry);
    return this;
  }

  close(): this {
    this.entry.isCleared = true;
    this.timeline.disarm(this.entry);
    return this;
  }

  [Symbol.toPrimitive](): number {
    this.timeline.byId.set(String(this.entry.id), this);
    return this.entry.id;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

export interface Entry {
  readonly id: number;
  readonly delay: number;
  readonly repeats: boolean;
  readonly run: () => void;
  /** Where the code started it. */
  readonly place?: string;
  at: number;
  /** Orders those that are due at the same time. */
  turn: number;
  hasRef: boolean;
  isCleared?: boolean;
  real?: NodeJS.Timeout;
}

export class Timeline {
  /** Milliseconds since the test began. */
  now = 0;
  /** The next to fire is the last. */
  readonly pending: Entry[] = [];
  readonly byId = new Map<string, Timeout>();
  #count = 0;
  #reads = 0;
  #state: 'jumping' | 'real' | 'ended' = 'jumping';

  constructor(private readonly real: RealTime) {}

  read(): number {
    if (++this.#reads === READS_PER_MS) this.moveTo(this.now + 1);
    return this.now;
  }

  moveTo(time: number): void {
    this.now = Math.max(this.now, time);
    this.#reads = 0;
  }

  start(callback: (this: Timeout) => void, given: unknown, { repeats = false, place = '' } = {}): Timeout {
    const ms = Number(given);
    const delay = ms >= 1 && ms <= LONGEST_DELAY ? Math.trunc(ms) : 1;
    const context = new AsyncResource('VirtualTimeout');
    const run = () => context.runInAsyncScope(callback, timeout);
    const entry: Entry = { id: FIRST_ID + ++this.#count, delay, repeats, run, place, at: 0, turn: 0, hasRef: true };
    const timeout: Timeout = new Timeout(this, entry);
    return timeout.refresh();
  }

  arm(entry: Entry): void {
    if (entry.isCleared || this.#state === 'ended') return;
    this.disarm(entry);
    entry.at = this.now + entry.delay;
    entry.turn = ++this.#count;
    if (this.#state === 'real') this.#armForReal(entry);
    else this.pending.splice(this.#placeOf(entry), 0, entry);
  }

  disarm(entry: Entry): void {
    this.real.clearTimeout(entry.real);
    const place = this.#placeOf(entry);
    if (this.pending[place] === entry) this.pending.splice(place, 1);
  }

  /** Moves the clock to the next timer, and gives the number of those that are then due. */
  jump(): number {
    this.moveTo(this.pending.at(-1)?.at ?? 0);
    return this.pending.length - 1 - this.pending.findLastIndex(({ at }) => at > this.now);
  }

  fireIfDue(): void {
    const entry = this.pending.at(-1);
    if (entry && entry.at <= this.now) this.#fire(entry);
  }

  /** Node's timers take over, so that those which a test leaves behind are treated as in any other test. */
  handOver(): void {
    this.#state = 'real';
    for (const entry of this.pending.splice(0).reverse()) this.#armForReal(entry);
  }

  end(): void {
    this.#state = 'ended';
    this.pending.length = 0;
  }

  #fire(entry: Entry): void {
    this.moveTo(entry.at);
    if (entry.repeats && !entry.real) this.arm(entry);
    else if (entry.repeats) entry.at += entry.delay;
    else this.disarm(entry);
    entry.run();
  }

  #armForReal(entry: Entry): void {
    const start = entry.repeats ? this.real.setInterval : this.real.setTimeout;
    entry.real = start(() => this.#fire(entry), entry.delay);
    if (!entry.hasRef) entry.real.unref();
  }

  #placeOf({ at, turn }: Entry): number {
    let [low, high] = [0, this.pending.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const other = this.pending[middle] as Entry;
      if ((other.at - at || other.turn - turn) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
