// Jumps to the next timer whenever the event loop runs empty, which it never does while real work is under way.
import path from 'node:path';
import type { Undo } from '../control.js';
import { redefine, undoAll, wrap } from '../intercept.js';
import type { RealTime } from '../real-time.js';
import { functionsOn, type StandIns } from './functions.js';
import { activeRequests, hasChildProcess, IdleHandles } from './idle-handles.js';
import { timeMarks } from './marks.js';
import { Sockets } from './sockets.js';
import { Timeline, type Entry } from './timeline.js';

export type { StandInName } from './functions.js';

const MOST_JUMPS = 100_000;
/** A lower limit for jumps with input or output between them, which take far longer. */
const MOST_SLOW_JUMPS = 10_000;
/** Real work may itself be waiting for a timer, as a child is for its kill. After this long, timers run at their real pace. */
const PATIENCE_MS = 2000;
/** How long a write has to be stuck before it counts as waiting for its reader. */
const BLOCKED_MS = 10;
/** A longer gap between two looks was spent computing, or waiting for a core. */
const LONGEST_LOOK_MS = 20;

const UNSTEADY =
  `waited over ${PATIENCE_MS / 1000} s for real work, such as a child process, so its virtual timers ran at their real pace ` +
  'and its times depend on the machine. Call unref() on a child or Worker that only stands by, or stop the timers meanwhile.';

const nodeTiming: Partial<typeof performance.nodeTiming> = performance.nodeTiming;
/** Goes up with each completed read, write or other real work. Node 22 has it from 22.8 on. */
const ioEvents = () => nodeTiming.uvMetricsInfo?.events ?? 0;

export interface Complaints {
  fail(error: string): never;
  warn(warning: string): void;
}

function endless({ repeats, delay, place }: Entry, jumps: number, ms: number): string {
  const where = place ? `, started in ${path.basename(place)}` : '';
  return (
    `The test had not ended after ${jumps} jumps of the virtual clock, to ${ms} ms. ` +
    `The next timer is ${repeats ? 'an interval' : 'a timeout'} of ${delay} ms${where}. ` +
    'Look for an endless interval or retry, or for a promise that nothing settles.'
  );
}

export class VirtualTime {
  readonly standIns: StandIns;
  readonly #timeline: Timeline;
  readonly #handles = new IdleHandles();
  readonly #sockets: Sockets;
  readonly #watch: NodeJS.Timeout;
  readonly #undos: (Undo | undefined)[];
  #origin: number;
  #jumps = 0;
  #slowJumps = 0;
  #ioEvents = 0;
  #hasKeptPace = false;
  #isJumping = true;
  /** What the count of callbacks will be if the extra turn that the loop was given brings no event. */
  #quietAt = -1;
  /** Real time: for which work has held the clock, for which it has held back `next`, and for which writes were stuck. */
  #held: { ms: number; next?: Entry; nextMs: number; blockedMs: number } = { ms: 0, nextMs: 0, blockedMs: 0 };
  #lookedAt: number;

  constructor(
    private readonly real: RealTime,
    date: number,
    private readonly complaints: Complaints,
  ) {
    this.#origin = date;
    this.#timeline = new Timeline(real);
    this.#sockets = new Sockets(real, this.#timeline);
    this.standIns = functionsOn(this.#timeline);
    this.#lookedAt = real.now();
    this.#watch = real.setInterval(() => this.#look(), 1).unref();
    this.#undos = [
      ...this.#sockets.undos,
      ...timeMarks(() => this.#timeline.read()),
      redefine(performance, 'timeOrigin', { get: () => this.#origin, configurable: true }),
      // Listeners, the runner's among them, hear only of a loop that is empty for good.
      wrap(process, 'emit', (emit, self, args) => (args[0] === 'beforeExit' && this.#goOn()) || emit.apply(self, args)),
    ];
  }

  date(): number {
    return this.#origin + this.#timeline.read();
  }

  setDate(date: number): void {
    this.#origin = date - this.#timeline.now;
    this.#jumps = this.#slowJumps = 0;
  }

  stopJumping(): void {
    if (!this.#isJumping) return;
    this.#isJumping = false;
    this.real.clearTimeout(this.#watch);
    this.#handles.end();
    this.#timeline.handOver();
  }

  end(): void {
    this.#timeline.end();
    this.stopJumping();
    undoAll(this.#undos);
  }

  /** Called when the loop is empty. Says whether it has been given more to do. */
  #goOn(): boolean {
    if (!this.#isJumping) return false;
    const handles = this.#handles;
    const { pending } = this.#timeline;
    const next = pending.at(-1);
    const isOpen = handles.areReleased;
    if (!next) {
      handles.restore();
      if (isOpen) this.real.setImmediate(() => undefined);
      return isOpen;
    }
    if (this.#sockets.expectData(handles.isHolding)) {
      this.real.setTimeout(() => undefined, 1);
    } else if ((isOpen || this.#sockets.areOpen) && handles.callbacks !== this.#quietAt) {
      // An empty loop polls no more, and something may have come for an idle handle.
      this.#quietAt = handles.callbacks + 1;
      this.real.setImmediate(() => undefined);
    } else if (this.#jumps >= MOST_JUMPS && !isOpen && !pending.some(({ hasRef }) => hasRef)) {
      // Without virtual time these timers would not have kept the test waiting.
      return false;
    } else {
      this.#held = { ms: 0, nextMs: 0, blockedMs: 0 };
      this.#hasKeptPace = false;
      this.#jump(next);
    }
    return true;
  }

  /** Each timer gets an immediate of its own, so that promises settle between them and an error is an uncaught one. */
  #jump(next: Entry): void {
    if (this.#jumps >= MOST_JUMPS || this.#slowJumps >= MOST_SLOW_JUMPS) {
      this.complaints.fail(endless(next, this.#jumps, this.#timeline.now));
    }
    const events = ioEvents();
    if (events !== this.#ioEvents) this.#slowJumps++;
    this.#ioEvents = events;
    this.#jumps++;
    for (let due = this.#timeline.jump(); due > 0; due--) this.real.setImmediate(() => this.#timeline.fireIfDue());
  }

  /** Called each millisecond while the loop is alive. */
  #look(): void {
    this.#handles.callbacks--;
    const now = this.real.now();
    const ms = Math.min(now - this.#lookedAt, LONGEST_LOOK_MS);
    this.#lookedAt = now;
    const next = this.#timeline.pending.at(-1);
    const held = this.#held;
    if (!next) return void (held.ms = 0);
    this.#handles.release();

    const requests = activeRequests();
    const isBlocked = requests.length > 0 && requests.every((request) => this.#sockets.isBlockedWrite(request));
    held.ms += ms;
    held.nextMs = held.next === next ? held.nextMs + ms : 0;
    held.next = next;
    held.blockedMs = isBlocked ? held.blockedMs + ms : 0;
    const isStuck =
      held.blockedMs > BLOCKED_MS && !hasChildProcess() && !this.#sockets.expectData(this.#handles.isHolding);
    const isOverdue = held.ms > PATIENCE_MS && held.nextMs >= next.at - this.#timeline.now;
    if (!isStuck && !isOverdue) return;
    // One timeout is a guard that ends the work. How many more fire is a matter of speed.
    if (!isStuck && (next.repeats || this.#hasKeptPace)) this.complaints.warn(UNSTEADY);
    this.#hasKeptPace ||= !isStuck;
    held.nextMs = held.blockedMs = 0;
    this.#jump(next);
  }
}
