import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { captureCall, captureResult, createFact } from '../../src/features/facts/capture.js';
import { Decoder } from '../../src/features/facts/decode.js';
import { differencesOf } from '../../src/features/facts/difference.js';
import { Encoder } from '../../src/features/facts/encode.js';
import type { Stored } from '../../src/features/facts/stored-value.js';

class Box {
  constructor(public value: unknown) {}
}
const key = fc.constantFrom('$type', '$$type', '$ref', '$class', '__proto__', 'value', 'fields', 'a/b', '~', '', '0');
const { value } = fc.letrec<{ value: unknown }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(fc.constantFrom(undefined, null, true, NaN, -0, 0, Infinity), fc.double(), fc.bigInt(), fc.string()),
    fc.oneof(
      fc.date({ noInvalidDate: true }),
      fc.uint8Array(),
      fc.bigInt64Array(),
      fc.string().map((text) => Buffer.from(text)),
    ),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map((entries) => Object.fromEntries(entries)),
    fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 2 }).map((entries) => new Map(entries)),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
    tie('value').map((cause) => new RangeError('no', { cause })),
    tie('value').map((item) => new Box(item)),
    tie('value').map((item) => [item, item]),
  ),
}));
const roundTrip = <T>(given: T) =>
  new Decoder(() => Box.prototype).decode(
    JSON.parse(JSON.stringify(new Encoder([], true).encode(given, ''))) as Stored,
    '',
  ) as T;
const differences = (a: unknown, b: unknown, tolerance = 0) =>
  differencesOf(captureResult(a), captureResult(b), tolerance);
const settings = { seed: 7, numRuns: 500 };

test('values survive the round trip', () => {
  fc.assert(
    fc.property(value, (given) => assert.deepEqual(roundTrip(given), given)),
    settings,
  );
});

test('cycles and shared objects come back as one object', () => {
  const shared = new Map<string, unknown>();
  const back = roundTrip({ 'a/b': shared.set('self', shared), $ref: shared });
  assert.equal(back.$ref, back['a/b']);
  assert.equal(back.$ref.get('self'), back.$ref);
});

test('values that differ give a difference, and equal ones none', () => {
  fc.assert(
    fc.property(
      value,
      value,
      (a, b) => differences(a, roundTrip(a)).length === 0 && (isDeepStrictEqual(a, b) || differences(a, b).length > 0),
    ),
    settings,
  );
});

test('a difference gives the path and both values', () => {
  assert.deepEqual(differences({ items: [{ price: 8 }] }, { items: [{ price: 2 }] }), [
    'items[0].price: expected 8, got 2',
  ]);
  assert.deepEqual(differences({ value: 1 }, 1), ['result: expected { value: 1 }, got 1']);
  assert.deepEqual(differences(0.3, 0.1 + 0.2, 1e-9), []);
  assert.equal(differences(1e15, 1e15 + 1, 1e-9).length, 1);
});

test('a fact line keeps its stored format', () => {
  const call = captureCall({ class: 'Box', method: 'put' }, new Box(1n), [undefined, new Set([NaN]), { $type: 1 }]);
  assert.equal(
    JSON.stringify({ ...createFact(call, captureResult(new Date(0))), uuid: 'id' }),
    '{"version":2,"uuid":"id","name":"put-cb97f3","class":"Box","method":"put","args":[{"$type":"undefined"},{"$type":"Set","value":[{"$type":"number","value":"NaN"}]},{"$$type":1}],"state":{"$class":"Box","value":{"$type":"bigint","value":"1"}},"result":{"$type":"Date","value":"1970-01-01T00:00:00.000Z"},"signature":"cb97f378d6380610a7d79bafeccd4ab58a054c9c3abf8fe0ebf767d6b92d02a7"}',
  );
});
