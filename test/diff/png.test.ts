import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { differenceOfFiles } from '../../src/diff/file-formats.js';

function grey(levels, options = {}) {
  const samples = levels.flatMap((level) => [level, level, level, options.bitDepth === 16 ? 0xffff : 0xff]);
  const data = Buffer.from((options.bitDepth === 16 ? Uint16Array : Uint8Array).from(samples).buffer);
  return PNG.sync.write({ width: levels.length, height: 1, data }, options);
}

const summary = (before, after, allowed = {}) =>
  differenceOfFiles('a.png', before, after, { byteFiles: [{ name: 'a.png', ...allowed }] })?.summary;

test('a PNG is its pixels, however they are packed', () => {
  const [packed, plain] = [grey([1, 2, 3]), grey([1, 2, 3], { deflateLevel: 0, colorType: 0 })];
  assert.notDeepEqual(packed, plain);
  assert.equal(summary(packed, plain), undefined);
  assert.equal(summary(packed, grey([1, 2, 4])), 'differs in 1 of 3 pixels');
  assert.equal(summary(packed, grey([1, 2])), 'was 3×1 pixels, and is 2×1 pixels');
});

test('the last of 16 bits counts', () => {
  assert.equal(summary(grey([1000], { bitDepth: 16 }), grey([1001], { bitDepth: 16 })), 'differs in 1 of 1 pixels');
});

test('threshold is a share of the way from black to white, and maxDifferentPixels may pass it', () => {
  const [before, after] = [grey([100, 100, 100]), grey([120, 140, 160])];
  assert.equal(summary(before, after, { threshold: 0.1 }), 'differs by more than 0.1 in 2 of 3 pixels');
  assert.equal(summary(before, after, { threshold: 0.1, maxDifferentPixels: 2 }), undefined);
  assert.equal(summary(before, after, { threshold: 0.3 }), undefined);
});
