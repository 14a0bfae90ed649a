// `out.capture`: the host keeps its console and streams, and only the calls from inside a capture are diverted.
import { StringDecoder } from 'node:string_decoder';
import { Capture, PRINTING } from '../../controls/console.js';
import { undoAll, wrap, type Method } from '../../controls/intercept.js';
import type { Collector } from './collector.js';
import { currentScope, onceAGlobal, scopes } from './scope.js';

const OTHERS = ['assert', 'count', 'countReset', 'dirxml', 'group', 'groupCollapsed', 'groupEnd', 'trace'];

const divert = (owner: object, name: string, to: (capture: Capture, args: unknown[]) => unknown) =>
  wrap(owner, name, (real, self, args) => {
    const capture = currentScope()?.capture?.();
    return capture ? to(capture, args) : real.apply(self, args);
  });

const divertOutput = () => [
  ...[...Object.keys(PRINTING), ...OTHERS].map((name) =>
    divert(console, name, (capture, args) => capture.call(name, args)),
  ),
  ...(['stdout', 'stderr'] as const).map((stream) =>
    divert(process[stream], 'write', (capture, args) => {
      // Called from a promise, which no fake timers hold back.
      if (typeof args.at(-1) === 'function') void Promise.resolve().then(args.pop() as Method);
      capture[stream].write(...(args as [string]));
      return true;
    }),
  ),
];

/** The output stays diverted for as long as any capture is open. */
const diverted = onceAGlobal('output', () => ({ captures: 0, undos: [] as ReturnType<typeof divertOutput> }));

/** Logs what `fn` writes to the console, stdout and stderr, until it returns or its promise settles. */
export function captureOutput<T>(collector: Collector, fn: () => T): T {
  if (typeof fn !== 'function') throw new TypeError('capture needs a function: out.capture(() => ...).');
  const outer = currentScope()?.capture;
  const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
  let capture: Capture | undefined = new Capture(
    (stream, chunk) => collector.recorder.console(stream, decoders[stream].write(chunk)),
    (args) => collector.recorder.format(args),
  );
  if (diverted.captures++ === 0) diverted.undos = divertOutput();
  const end = () => {
    capture = undefined;
    if (--diverted.captures === 0) undoAll(diverted.undos);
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
