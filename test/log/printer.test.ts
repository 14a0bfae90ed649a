import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { inspect, isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { decodeText } from '../../src/log/decode.js';
import { escapeText } from '../../src/log/escape.js';
import type { Serializer } from '../../src/log/print-options.js';
import { print } from '../../src/log/printer.js';
import { PRINTER_CASES } from './printer-cases.js';

const stored = (value: unknown) => escapeText(print(value));
const nested = (depth: number, core: unknown): unknown => (depth === 0 ? core : { next: nested(depth - 1, core) });

test('every printed form is the stored one', () => {
  const forms = Object.entries(PRINTER_CASES).map(([name, make]) => `## ${name}\n${stored(make())}\n`);
  assert.equal(forms.join('\n'), decodeText(readFileSync(new URL('printed-forms.txt', import.meta.url))));
});

const UNLIKE: Record<string, unknown[]> = {
  'look-alike primitives': [1n, 1, '1', 0, -0, null, undefined, 'null', {}, { a: undefined }, [undefined], Array(1)],
  'errors with another cause, code or list': [
    new Error('a'),
    ...[undefined, 1, 2].map((cause) => new Error('a', { cause })),
    ...['A', 'B'].map((code) => Object.assign(new Error('a'), { code })),
    ...[1, 2].map((error) => new AggregateError([error], 'a')),
  ],
  'binary values with other bytes': [1, 2].flatMap((byte) => {
    const { buffer } = Uint8Array.of(byte);
    return [buffer, new DataView(buffer), Buffer.from(buffer), new Uint8Array(buffer), new Int8Array(buffer)];
  }),
  'collections with other contents': ['1', '2'].flatMap((a) => [
    new Map([['a', a]]),
    new Set([a]),
    new URL(`https://example.com/${a}`),
    new URLSearchParams({ a }),
    new Headers({ a }),
    new MessageEvent('message', { data: a }),
  ]),
  'strings with other line ends or blanks': ['a\nb', 'a\rb', 'a\r\nb', 'a', 'a ', 'a\n', 'a \nb', 'a⟨20⟩\nb'],
  'long values that differ at the very end': [1, 2].flatMap((last) => [
    [...Array<number>(9999).fill(0), last],
    'x'.repeat(100_000) + String(last),
    Object.assign(new Uint8Array(10_000), { 9999: last }),
    Object.assign(new Uint8Array(10_000), { extra: last }),
  ]),
  'values that differ 30 levels down': [nested(30, 1), nested(30, 2)],
};

for (const [name, values] of Object.entries(UNLIKE)) {
  test(`${name} print differently, and no line ends in a blank`, () => {
    const texts = values.map(stored);
    assert.equal(new Set(texts).size, values.length);
    for (const text of texts) assert.doesNotMatch(text, /[ \t\r]$/m);
  });
}

test('a cycle says where it closes', () => {
  const inner: unknown[] = [];
  const outer = [inner];
  inner.push(inner, outer);
  assert.equal(print(outer), '[\n  [\n    Circular(up 1),\n    Circular(up 2),\n  ],\n]');
});

test('values that isDeepStrictEqual tells apart never print alike', () => {
  // Few and awkward pieces, with every value compared to all before it: two free values would hardly ever collide.
  const pieces = ['"', "'", '`', '"""', '\n', '\r', ' ', '|', ',', ': ', ' => ', '1', 'a', '⟨20⟩', '}'];
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 3 });
  const { value } = fc.letrec<{ value: unknown }>((tie) => {
    const few = { maxLength: 2 };
    const pairs = fc.array(fc.tuple(text, tie('value')), few);
    return {
      value: fc.oneof(
        { maxDepth: 2 },
        fc.oneof(text, fc.constantFrom(0, -0, 1, 1n, NaN, null, undefined, true)),
        fc.sparseArray(tie('value'), few),
        fc.array(tie('value'), few).map((items) => new Set(items)),
        pairs.map((list) => new Map(list)),
        fc
          .tuple(
            fc.constantFrom<() => object>(Object, Array, Error, () => Object.create(null) as object),
            pairs,
          )
          .map(([make, list]) => Object.assign(make(), Object.fromEntries(list))),
        fc.tuple(text, tie('value')).map(([message, cause]) => new Error(message, { cause })),
        text.chain((a) => fc.constantFrom<unknown>(Object(a), Symbol.for(a), Buffer.from(a), new RegExp(a))),
      ),
    };
  });
  const seen = new Map<string, unknown>();
  for (const one of fc.sample(fc.oneof(value, fc.anything()), { seed: 2, numRuns: 10_000 })) {
    const form = stored(one);
    if (!seen.has(form)) seen.set(form, one);
    else if (!isDeepStrictEqual(seen.get(form), one)) assert.fail(`${inspect([seen.get(form), one])} give ${form}`);
  }
  assert.ok(seen.size > 3000 && seen.size < 9000, `${seen.size} distinct forms`);
});

test('sortKeys sorts the keys of objects, and leaves a Map in its order', () => {
  const value = { b: new Map(Object.entries({ z: 1, y: 2 })), a: 1 };
  assert.equal(print(value, { sortKeys: true }), '{\n  a: 1,\n  b: Map {\n    "z" => 1,\n    "y" => 2,\n  },\n}');
});

test("a serializer's string is written as it is, and any other result is printed", () => {
  const serializers: Serializer[] = [
    { test: (value) => value instanceof Date, print: () => 'a day' },
    { test: (value) => value instanceof Set, print: (set: Set<unknown>) => set.size },
  ];
  assert.equal(print([new Date(0), new Set('ab')], { serializers }), '[\n  a day,\n  2,\n]');
});

test('only an instance that shows nothing is reported as opaque', () => {
  const names: string[] = [];
  for (const name of ['instance', 'instance with private fields only', 'empty containers', 'errors']) {
    print(PRINTER_CASES[name]?.(), { onOpaque: (className) => names.push(className) });
  }
  assert.deepEqual(names, ['Account']);
});

test('a value past the depth or size limit is refused, and never cut short', () => {
  assert.match(print(nested(1000, 'core')), /"core"/);
  assert.throws(() => print(nested(1001, 1)), /1,000 levels/);
  assert.equal(print('abc', { maxLength: 5 }), '"abc"');
  assert.throws(() => print('abcd', { maxLength: 5 }), /maxLogMib/);
});
