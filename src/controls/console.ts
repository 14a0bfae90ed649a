// Takes what a test writes to the console, stdout and stderr.
import { Console } from 'node:console';
import fs from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { textOfBytes, type StreamName } from '../log/console-lines.js';
import type { Control, ControlledTest } from './control.js';
import { wrap, type Method } from './intercept.js';

/** The methods that print their arguments, and how many of those. */
export const PRINTING: Record<string, number | undefined> = {
  debug: Infinity,
  error: Infinity,
  info: Infinity,
  log: Infinity,
  warn: Infinity,
  dir: 1,
  table: 1,
};

/** A console and its two streams. Where `format` gives a text, that takes the place of Node's own. */
export class Capture {
  readonly stdout = this.#stream('stdout');
  readonly stderr = this.#stream('stderr');
  #console?: Console;

  constructor(
    private readonly take: (stream: StreamName, chunk: string | Buffer) => void,
    private readonly format: (args: unknown[]) => string | undefined,
  ) {}

  #stream(name: StreamName): Writable {
    const stream = new Writable({
      decodeStrings: false,
      write: (chunk: string | Buffer, encoding, done) => {
        this.take(name, typeof chunk === 'string' && !/^utf-?8$/.test(encoding) ? Buffer.from(chunk, encoding) : chunk);
        done();
      },
    });
    // An emitter gains its bookkeeping properties on first use, which would look like a test's change.
    return stream.removeAllListeners();
  }

  /** Stands in for `console[name](...args)`. */
  call(name: string, args: unknown[]): unknown {
    const own = (this.#console ??= new Console({ stdout: this.stdout, stderr: this.stderr, colorMode: false }));
    const count = PRINTING[name];
    const text = count === undefined ? undefined : this.format(args.slice(0, count));
    if (text === undefined) return (Reflect.get(own, name) as Method)(...args);
    return own[name === 'error' || name === 'warn' ? 'error' : 'log']('%s', text);
  }

  /** Forgets counts, timers and groups. */
  reset(): void {
    this.#console = undefined;
  }
}

/** pino and its like write to the descriptors. */
function divertDescriptors(streams: Map<unknown, Writable>): void {
  for (const name of ['write', 'writeSync', 'writeFileSync']) {
    wrap(fs, name, (real, self, args) => {
      const [fd, data, offset, length] = args as [unknown, string | Buffer, unknown, unknown];
      const stream = streams.get(fd);
      if (!stream) return Reflect.apply(real, self, args);
      const from = typeof offset === 'number' ? offset : 0;
      const bytes =
        typeof data === 'string'
          ? Buffer.from(data)
          : data.subarray(from, typeof length === 'number' ? from + length : undefined);
      stream.write(bytes);
      const done = args.at(-1);
      if (typeof done === 'function') process.nextTick(done, null, bytes.length, data);
      return name === 'writeSync' ? bytes.length : undefined;
    });
  }
}

let recorder: ControlledTest['recorder'] | undefined;
let capture: Capture | undefined;
let stdin: Readable | undefined;

export const consoleOutput: Control = {
  prepare() {
    const own = (capture = new Capture(
      (stream, chunk) => recorder?.console(stream, typeof chunk === 'string' ? chunk : textOfBytes(chunk)),
      (args) => recorder?.format(args),
    ));
    const { stdout, stderr } = own;
    Object.defineProperties(process, {
      stdout: { value: Object.assign(stdout, { fd: 1 }), writable: true },
      stderr: { value: Object.assign(stderr, { fd: 2 }), writable: true },
      // A test is given no input.
      stdin: { get: () => (stdin ??= Object.assign(Readable.from([]), { fd: 0 })) },
    });
    divertDescriptors(new Map<unknown, Writable>().set(1, stdout).set(2, stderr));
    for (const name of Object.keys(new Console({ stdout }))) {
      const method: Method = (...args) => own.call(name, args);
      Reflect.set(console, name, Object.defineProperty(method, 'name', { value: name }));
    }
  },
  beforeImport(test) {
    ({ recorder } = test);
    capture?.reset();
    stdin = undefined;
    return () => (recorder = undefined);
  },
  beforeCall(test, own) {
    test.recorder.capturesConsole = own.captureConsole ?? test.settings.captureConsole;
  },
};
