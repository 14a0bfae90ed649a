import { Console } from 'node:console';
import fs from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { textOfBytes } from '../../log/console-lines.js';
import type { StreamName } from '../../log/console-lines.js';

/** The methods that print their arguments, and how many of those. */
const PRINTING: Record<string, number | undefined> = {
  debug: Infinity,
  error: Infinity,
  info: Infinity,
  log: Infinity,
  warn: Infinity,
  dir: 1,
  table: 1,
};

/** Takes over the console, stdout and stderr for good. Returns a function that forgets stdin, and `console`'s counts and groups. `format` may take over from Node's own. */
export function redirectConsole(
  write: (stream: StreamName, text: string) => void,
  format: (args: unknown[]) => string | undefined,
): () => void {
  const streams = new Map<unknown, Writable>();
  for (const [name, fd] of [
    ['stdout', 1],
    ['stderr', 2],
  ] as const) {
    const stream = new Writable({
      decodeStrings: false,
      write(chunk: string | Buffer, encoding, done) {
        const isText = typeof chunk === 'string' && /^utf-?8$/.test(encoding);
        write(name, isText ? chunk : textOfBytes(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk));
        done();
      },
    });
    // An emitter gains its bookkeeping properties on first use, which would look like a test's change.
    stream.removeAllListeners();
    streams.set(fd, stream);
    Object.defineProperty(process, name, { value: Object.assign(stream, { fd }), writable: true });
  }
  // A test is given no input.
  let stdin: Readable | undefined;
  Object.defineProperty(process, 'stdin', { get: () => (stdin ??= Object.assign(Readable.from([]), { fd: 0 })) });

  // pino and its like write to the descriptors.
  const writeThrough = (name: 'write' | 'writeSync' | 'writeFileSync') => {
    const apply = (original: CallableFunction, self: unknown, args: unknown[]): unknown => {
      const [fd, data, offset, length] = args as [unknown, string | Buffer, unknown, unknown];
      const stream = streams.get(fd);
      if (!stream) return Reflect.apply(original, self, args);
      const from = typeof offset === 'number' ? offset : 0;
      const bytes =
        typeof data === 'string'
          ? Buffer.from(data)
          : data.subarray(from, typeof length === 'number' ? from + length : undefined);
      stream.write(bytes);
      const done = args.at(-1);
      if (typeof done === 'function') process.nextTick(done, null, bytes.length, data);
      return name === 'writeSync' ? bytes.length : undefined;
    };
    Reflect.set(fs, name, new Proxy(fs[name], { apply }));
  };
  (['write', 'writeSync', 'writeFileSync'] as const).forEach(writeThrough);

  const { stdout, stderr } = process;
  let current: Console | undefined;
  for (const name of Object.keys(new Console({ stdout })) as (keyof Console)[]) {
    const method = (...args: unknown[]): unknown => {
      current ??= new Console({ stdout, stderr, colorMode: false });
      const count = PRINTING[name];
      const text = count === undefined ? undefined : format(args.slice(0, count));
      if (text === undefined) return (current[name] as (...args: unknown[]) => unknown)(...args);
      return current[name === 'error' || name === 'warn' ? 'error' : 'log']('%s', text);
    };
    Reflect.set(console, name, Object.defineProperty(method, 'name', { value: name }));
  }
  return () => (current = stdin = undefined);
}
