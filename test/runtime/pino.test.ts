import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import fc from 'fast-check';
import type { Logger, LoggerOptions, pino as Factory } from 'pino';
import { capturePino, preparePino } from '../../src/controls/pino/index.js';
import { shared, type Session } from '../../src/runtime/session.js';
import { FORMATS, type LogFormat } from '../../src/log/log-format.js';
import { installedAt } from '../project.js';

const require = createRequire(import.meta.url);
const MARK = /mark\d+x/g;

type Fields = Record<string, unknown>;

/** A value is described first and made later, so that each logger gets its own, with a new mark in every string. */
type Make<T = unknown> = (mark: () => string) => T;

class Account {
  #pin: string;
  constructor(
    public id: unknown,
    public token: string,
    pin: string,
  ) {
    this.#pin = pin;
  }
  toJSON() {
    return { id: this.id, hasPin: this.#pin !== '' };
  }
}

const key = fc.constantFrom('a', 'b', 'token', 'user', 'err', 'msg');
const recordOf = (item: fc.Arbitrary<Make>) =>
  fc.array(fc.tuple(key, item), { maxLength: 3 }).map(
    (pairs): Make<Fields> =>
      (mark) =>
        Object.fromEntries(pairs.map(([name, make]) => [name, make(mark)])),
  );
const text = fc.constant<Make>((mark) => mark());
const errorOf = (item: fc.Arbitrary<Make>, cause: fc.Arbitrary<Make>) =>
  fc.tuple(recordOf(item), fc.option(cause)).map(
    ([fields, inner]): Make =>
      (mark) =>
        Object.assign(new TypeError(mark(), inner ? { cause: inner(mark) } : {}), fields(mark)),
  );

/** `hasCollections` adds what JSON cannot hold, which format 1 shows. */
function valuesWith(hasCollections: boolean) {
  const value = fc.letrec<{ value: Make }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.constantFrom<unknown>(1, 2n, null, undefined, NaN, new Date(0)).map((each) => () => each),
      recordOf(tie('value')),
      tie('value').map((make): Make => (mark) => [make(mark), mark()]),
      tie('value').map(
        (make): Make =>
          (mark) =>
            new Account(make(mark), mark(), mark()),
      ),
      tie('value').map((make): Make => (mark) => ({ a: make(mark), [Symbol('raw')]: mark() })),
      recordOf(tie('value')).map(
        (make): Make =>
          (mark) =>
            Object.create(make(mark)) as object,
      ),
      recordOf(text).map((make): Make => (mark) => {
        const cycle = make(mark);
        return Object.assign(cycle, { b: { a: cycle } });
      }),
      hasCollections
        ? tie('value').map(
            (make): Make =>
              (mark) =>
                new Map([['token', make(mark)]]),
          )
        : text,
    ),
  })).value;
  const error = errorOf(value, fc.oneof(errorOf(text, text), recordOf(text)));
  const withError = fc.tuple(recordOf(value), error).map(([a, b]): Make => (mark) => ({ ...a(mark), err: b(mark) }));
  const template = fc.constantFrom('', ' %s', ' %o', ' %d %j', ' %% %O').map(
    (end): Make =>
      (mark) =>
        mark() + end,
  );
  const words = fc.tuple(template, fc.array(value, { maxLength: 2 })).map(([first, rest]) => [first, ...rest]);
  const object = fc.oneof(recordOf(value), error, withError);
  const call = fc.oneof(
    words,
    fc.tuple(object),
    fc.tuple(object, words).map(([first, rest]) => [first, ...rest]),
  );
  return { call, bindings: fc.option(recordOf(value)) };
}

const PATHS = [
  'token',
  'msg',
  'a.token',
  '*.token',
  'user.*',
  'a[0]',
  'b.a.b',
  'err.token',
  'err.message',
  'err.cause.token',
];
const dropToken = (fields: object) => ({ ...fields, token: undefined });

const optionsFor = (pino: typeof Factory) =>
  fc.record<LoggerOptions>(
    {
      redact: fc.record({ paths: fc.subarray(PATHS, { maxLength: 3 }), remove: fc.boolean() }),
      serializers: fc.constantFrom<LoggerOptions['serializers']>(
        { user: (user: Fields | null) => user?.a },
        { err: pino.stdSerializers.errWithCause },
        {
          err: function errSerializer(error: Fields | null) {
            return { b: error?.b };
          },
        },
      ),
      formatters: fc.constant({ log: dropToken }),
      hooks: fc.constantFrom<LoggerOptions['hooks']>(
        {
          logMethod(args, method) {
            method.apply(this, args.slice(-1) as typeof args);
          },
        },
        { streamWrite: (line) => line.replace(/mark\d*[13]x/g, 'hidden') },
      ),
      mixin: fc.constant(() => ({ b: 'mark900x', token: 'mark902x' })),
      mixinMergeStrategy: fc.constant((_given: object, mixed: object) => mixed),
      msgPrefix: fc.constant('mark904x '),
      nestedKey: fc.constant('payload'),
      messageKey: fc.constant('a'),
    },
    { requiredKeys: [] },
  );

/** The entries that a captured logger gives. */
function capture(logger: Logger, format: LogFormat, use: () => void): string[] {
  const entries: string[] = [];
  const session: Pick<Session, 'captures' | 'log'> = {
    captures: () => true,
    log: (_level, layOut) => entries.push(layOut({ format })),
  };
  shared.session = session as Session;
  const undo = capturePino(logger);
  try {
    use();
  } finally {
    undo();
    shared.session = undefined;
  }
  return entries;
}

const marksIn = (lines: string[]) => new Set(lines.join().match(MARK));

for (const name of ['pino-8', 'pino-9', 'pino']) {
  const filename = require.resolve(installedAt(name));
  const pino = require(filename) as typeof Factory;
  // The copy to compare with is never patched.
  for (const file of Object.keys(require.cache)) if (file.includes('pino')) Reflect.deleteProperty(require.cache, file);
  const real = require(filename) as typeof Factory;
  preparePino({ filename, exports: pino });

  for (const format of Object.values(FORMATS)) {
    test(`in format ${format.version}, a log holds what ${name} writes and nothing else`, () => {
      const { call, bindings } = valuesWith(format.keepsToPinosJson);
      const property = fc.property(optionsFor(real), bindings, call, (options, makeBindings, makeArgs) => {
        const use = (root: Logger) => {
          let count = 0;
          const mark = () => `mark${count++}x`;
          const logger = makeBindings ? root.child(makeBindings(mark)) : root;
          Reflect.apply(
            logger.info,
            logger,
            makeArgs.map((make) => make(mark)),
          );
        };
        const lines: string[] = [];
        const logger = pino(options, { write: () => assert.fail('A captured line reached the stream.') });
        try {
          use(real(options, { write: (line) => lines.push(line) }));
        } catch {
          return assert.throws(() => capture(logger, format, () => use(logger)));
        }
        const entries = capture(logger, format, () => use(logger));
        const both = `${lines.join()}\n${entries.join()}`;
        assert.equal(entries.length, lines.length, both);
        const [written, shown] = [marksIn(lines), marksIn(entries)];
        for (const mark of shown) assert.ok(written.has(mark), `${mark} leaked:\n${both}`);

        // As a reader of the line gets it, but for the trace, and for the message that format 1 does not repeat.
        const hasMessage = format.keepsToPinosJson || (makeArgs.length > 1 && !options.hooks?.logMethod);
        const isLeftOut = (each: string) => each === 'stack' || (!hasMessage && each === (options.messageKey ?? 'msg'));
        const read = (line: string) =>
          JSON.stringify(JSON.parse(line.replace(/":undefined/g, '":null')), (each, value: unknown) =>
            isLeftOut(each) ? undefined : value,
          );
        for (const mark of marksIn(lines.map(read))) assert.ok(shown.has(mark), `${mark} is missing:\n${both}`);
      });
      fc.assert(property, { seed: 14, endOnFailure: true, numRuns: 250 });
    });
  }
}
