import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import type { Collector } from './collector.js';
import { currentScope, onceAGlobal, scopes, whileHeld, type Capture } from './scope.js';

type Method = (...args: unknown[]) => unknown;

const STREAMS = ['stdout', 'stderr'] as const;
const PRINTS_ALL = ['debug', 'error', 'info', 'log', 'warn'];
const PRINTS_FIRST = ['dir', 'table'];
const OTHERS = ['assert', 'count', 'countReset', 'dirxml', 'group', 'groupCollapsed', 'groupEnd', 'trace'];

/** Sends the calls that come from inside a capture to `divert`. Returns how to undo that. */
function intercept(owner: object, name: string, divert: (capture: Capture, args: unknown[]) => unknown): () => void {
  const original = Reflect.get(owner, name) as Method | undefined;
  if (!original) return () => undefined;
  const wasOwn = Object.hasOwn(owner, name);
  const replacement = new Proxy(original, {
    apply(target, self, args: unknown[]) {
      const capture = currentScope()?.capture?.();
      return capture ? divert(capture, args) : target.apply(self, args);
    },
  });
  Reflect.set(owner, name, replacement);
  return () => {
    if (Reflect.get(owner, name) !== replacement) return;
    if (wasOwn) Reflect.set(owner, name, original);
    else Reflect.deleteProperty(owner, name);
  };
}

function printToConsole({ console: own }: Capture, name: string, args: unknown[]): unknown {
  if (OTHERS.includes(name)) return (Reflect.get(own, name) as Method)(...args);
  const text = currentScope()?.collector.recorder.format(PRINTS_FIRST.includes(name) ? args.slice(0, 1) : args);
  return own[name === 'error' || name === 'warn' ? 'error' : 'log']('%s', text);
}

const holdOutput = onceAGlobal('output', () =>
  whileHeld(() => {
    const undos = [
      ...[...PRINTS_ALL, ...PRINTS_FIRST, ...OTHERS].map((name) =>
        intercept(console, name, (capture, args) => printToConsole(capture, name, args)),
      ),
      ...STREAMS.map((stream) =>
        intercept(process[stream], 'write', (capture, [chunk, ...rest]) => {
          const [encoding] = rest;
          const isEncoded = typeof chunk === 'string' && typeof encoding === 'string';
          capture.write(stream, isEncoded ? Buffer.from(chunk, encoding as BufferEncoding) : (chunk as string));
          const done = rest.at(-1);
          if (typeof done === 'function') void Promise.resolve().then(() => (done as Method)());
          return true;
        }),
      ),
    ];
    return () => undos.forEach((undo) => undo());
  }),
);

function createCapture({ recorder }: Collector): Capture {
  const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
  const write: Capture['write'] = (stream, bytes) => recorder.console(stream, decoders[stream].write(bytes));
  const streamTo = (stream: (typeof STREAMS)[number]) =>
    new Writable({
      decodeStrings: false,
      write(chunk: string, _encoding, done) {
        write(stream, chunk);
        done();
      },
    });
  return { write, console: new Console({ stdout: streamTo('stdout'), stderr: streamTo('stderr'), colorMode: false }) };
}

/** Logs what `fn` writes to the console, stdout and stderr, until it returns or its promise settles. */
export function captureOutput<T>(collector: Collector, fn: () => T): T {
  if (typeof fn !== 'function') throw new TypeError('capture needs a function: out.capture(() => ...).');
  const outer = currentScope()?.capture;
  let capture: Capture | undefined = createCapture(collector);
  const release = holdOutput();
  const end = () => {
    capture = undefined;
    release();
  };
  let isAsync = false;
  try {
    const result = scopes.run({ collector, capture: () => capture ?? outer?.() }, fn);
    isAsync = typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
    return isAsync ? (Promise.resolve(result).finally(end) as T) : result;
  } finally {
    if (!isAsync) end();
  }
}
