import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FORMATS } from '../../src/log/log-format.js';
import { print, printAwaited } from '../../src/log/printer.js';
import { PRINTER_CASES } from './printer-cases.js';
import { printInDepth, storedInDepth } from './printer-depth-cases.js';

const format = FORMATS[2];

test('real code and real packages give the stored logs and warnings', async (t) => {
  const { logs, inProcess, text } = await printInDepth(t);
  assert.equal(text, storedInDepth());
  assert.ok(!inProcess.includes('classes.ts:privateFields'), 'reading private fields keeps a test in its thread');
  assert.doesNotMatch(text, /hunter2|YW5uOmh1bnRlcjI/);
  assert.equal(logs.get('pages.ts:jsdom'), logs.get('pages.ts:happyDom'));
  assert.equal(logs.get('standard-decorators.ts:fields'), logs.get('old/legacy-decorators.ts:fields'));
});

test('the formats print alike, but for private fields and what holds contents', () => {
  const differing = Object.entries(PRINTER_CASES).filter(([, make]) => print(make(), { format }) !== print(make()));
  assert.deepEqual(
    differing.map(([name]) => name),
    ['instance with private fields only', 'closed objects', 'request', 'streams'],
  );
});

test('format 1 neither waits nor reads, and warns as it did', () => {
  const items = [1].values();
  const opaque: string[] = [];
  const options = { format: FORMATS[1], onOpaque: (name: string) => opaque.push(name), onUnseen: assert.ifError };
  assert.equal(printAwaited([Promise.resolve(1), items], options, true), '[\n  Promise {},\n  "Array Iterator" {},\n]');
  assert.deepEqual([opaque, [...items]], [['Promise', '"Array Iterator"'], [1]]);
});

test('a value with nothing to wait for is printed at once', () => {
  assert.equal(printAwaited({ a: 1 }, { format }, true), '{\n  a: 1,\n}');
});

test('the rest of a value is printed as it was before the wait', async () => {
  const value = { later: Promise.resolve(1), count: 1 };
  const text = printAwaited(value, { format }, true);
  value.count = 2;
  assert.match(await text, /count: 1/);
});

test('contents count towards the limits', async () => {
  const options = { format, maxLength: 100 };
  await assert.rejects(async () => printAwaited(new Response('a'.repeat(1000)).body, options, true), /maxLogMib/);
  await assert.rejects(async () => printAwaited(Array(99).fill('a').values(), options, true), /maxLogMib/);
  const endless = (): object => ({
    get next() {
      return Promise.resolve().then(endless);
    },
  });
  await assert.rejects(async () => printAwaited(endless(), { format }, true), /1,000 levels/);
});
