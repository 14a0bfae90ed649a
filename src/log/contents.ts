// What a promise, a body, an iterator or a stream holds. It comes later or is gone once read, so it is not always read.
import { isUtf8 } from 'node:buffer';
import type { Readable } from 'node:stream';
import { types } from 'node:util';
import { isLimitError } from './limit.js';
import { type Later, Remark, type Reading, type Shape, Thrown, type Unseen } from './shape.js';
import { LATE, WAIT_SECONDS } from './wait.js';

const MOST_ITEMS = 1000;
const MOST_CHUNKS = 100_000;
const MOST_BYTES = 16 * 2 ** 20;

type Contents = Partial<Shape>;
type Step = IteratorResult<unknown, unknown>;

/** A source of items. `stop` is called if it is left before its end. */
interface Source {
  next(): Step | Promise<Step>;
  stop(): unknown;
  /** Where its bytes are cut into chunks is a matter of chance. */
  joinsBytes: boolean;
}

const unseen = (what: string, remedy: string): Unseen => ({ what, remedy });
const slot = (name: string, value: unknown): Contents => ({ slots: [[name, value]] });
const ignore = () => undefined;

export const ALREADY_READ = new Remark('already read');

export function promiseContents(promise: PromiseLike<unknown>): Later {
  return {
    unread: unseen('what a promise settles to', 'Await it.'),
    async read({ until, snapshot }) {
      const settled = await until(
        Promise.resolve(promise).then(
          (value) => ({ how: 'resolved', value }),
          (value: unknown) => ({ how: 'rejected', value }),
        ),
      );
      if (settled !== LATE) return slot(settled.how, snapshot(settled.value));
      const what = `a promise that was still pending after ${WAIT_SECONDS} s`;
      return { members: [new Remark('pending')], unseen: unseen(what, 'Await it, or leave it out.') };
    },
  };
}

interface Taken {
  items: unknown[];
  chunks: Uint8Array[];
  /** How it ended, unless in the ordinary way. */
  ending: unknown[];
  returned?: unknown;
  unseen?: Unseen;
}

/** Of a source that does not end, only what is the same in every run is kept. */
async function take(source: Source, reading: Reading): Promise<Taken> {
  const taken: Taken = { items: [], chunks: [], ending: [] };
  const leave = (remark: string, what: string, keeps: boolean): Taken => {
    void new Promise((resolve) => resolve(source.stop())).catch(ignore);
    const rest = { ending: [new Remark(remark)], unseen: unseen(what, 'Read the part that matters, and return that.') };
    return keeps ? { ...taken, ...rest } : { items: [], chunks: [], ...rest };
  };
  let bytes = 0;
  let isQuiet = true;
  try {
    for (;;) {
      const next = source.next();
      const step = 'then' in next ? await reading.until(next) : next;
      if (step === LATE) return leave('not ended', `a stream that had not ended after ${WAIT_SECONDS} s`, isQuiet);
      if (step.done) return { ...taken, returned: step.value };
      isQuiet = !reading.isHalfOver();
      if (source.joinsBytes && taken.items.length === 0 && types.isUint8Array(step.value)) {
        bytes += step.value.length;
        const isTooLong = taken.chunks.push(Buffer.from(step.value)) > MOST_CHUNKS || bytes > MOST_BYTES;
        if (isTooLong) return leave('too long', 'a stream of more than 16 MiB or 100,000 chunks', false);
      } else if (taken.items.length === MOST_ITEMS) return leave('more', 'the items after the first 1,000', true);
      else taken.items.push(reading.snapshot(step.value));
    }
  } catch (error) {
    if (isLimitError(error)) throw error;
    return { ...taken, ending: [new Thrown(error)] };
  }
}

function membersOf({ items, chunks, ending }: Taken): unknown[] {
  const bytes = Buffer.concat(chunks);
  return [...(chunks.length === 0 ? [] : [isUtf8(bytes) ? bytes.toString() : bytes]), ...items, ...ending];
}

function asItems(taken: Taken): Contents {
  const returned = taken.returned === undefined ? {} : slot('returned', taken.returned);
  return { list: true, members: membersOf(taken), unseen: taken.unseen, ...returned };
}

function asSlot(name: string, taken: Taken): Contents {
  const members = membersOf(taken);
  return { ...slot(name, members.length > 1 ? members : (members[0] ?? '')), unseen: taken.unseen };
}

function webSource(stream: ReadableStream): Source {
  const reader = stream.getReader();
  return { next: () => reader.read() as Promise<Step>, stop: () => reader.cancel(), joinsBytes: true };
}

function nodeSource(stream: Readable): Source {
  const iterator = stream[Symbol.asyncIterator]();
  const next = async (): Promise<Step> => {
    const step: Step = await iterator.next();
    const isText = typeof step.value === 'string' && !stream.readableObjectMode;
    return isText ? { value: Buffer.from(step.value as string) } : step;
  };
  return { next, stop: () => stream.destroy(), joinsBytes: true };
}

export function iteratorContents(iterable: object): Later {
  const isAsync = Symbol.asyncIterator in iterable;
  return {
    consumes: true,
    unread: unseen(
      'the items of an iterator',
      isAsync ? 'Collect them in an array with for await.' : 'Spread it into an array: [...items].',
    ),
    async read(reading) {
      let iterator: Iterator<unknown> | undefined;
      const open = Reflect.get(iterable, isAsync ? Symbol.asyncIterator : Symbol.iterator) as () => Iterator<unknown>;
      const next = () => (iterator ??= open.call(iterable)).next();
      return asItems(await take({ next, stop: () => iterator?.return?.(), joinsBytes: false }, reading));
    },
  };
}

export function streamContents(stream: Readable | ReadableStream, name?: string): Later {
  return {
    consumes: true,
    unread: unseen('the contents of a stream', 'Read it first, as with await text(stream) of node:stream/consumers.'),
    async read(reading) {
      const taken = await take('getReader' in stream ? webSource(stream) : nodeSource(stream), reading);
      return name === undefined ? asItems(taken) : asSlot(name, taken);
    },
  };
}

export function blobContents(blob: Blob): Later {
  return {
    unread: unseen('the bytes of a blob', 'Await its text() or arrayBuffer().'),
    read: async (reading) => asSlot('content', await take(webSource(blob.stream()), reading)),
  };
}

/** A copy is read, so that the test can still read the body itself. */
export function bodyContents(message: Request | Response, isForm: boolean): Later {
  return {
    unread: unseen('the body of a request or a response', 'Await its text() or json().'),
    async read(reading) {
      const copy = message.clone();
      if (isForm) {
        const form = await reading.until(copy.formData().catch(ignore));
        if (form && form !== LATE) return slot('body', form);
      }
      return asSlot('body', await take(webSource((isForm ? message.clone() : copy).body as ReadableStream), reading));
    },
  };
}
