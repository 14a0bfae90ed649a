import assert from 'node:assert/strict';
import { test } from 'node:test';
import { logNamer } from '../../src/features/review-page/naming.js';

test('An obsolete log stands under its source file, or under its folder if the file is gone', () => {
  const naming = logNamer(['src/cart.ts', 'src/100%.test.tsx']);
  assert.deepEqual(naming('src/cart/a%2Fb.txt'), { path: ['src', 'cart.ts'], name: 'a/b' });
  assert.deepEqual(naming('src/100%25.test/Cart.total.txt'), { path: ['src', '100%.test.tsx'], name: 'Cart.total' });
  assert.deepEqual(naming('src/gone/total.txt'), { path: ['src', 'gone'], name: 'total' });
});
