import assert from 'node:assert/strict';
import { test } from 'node:test';
import { slowPackagesOf, type Timing } from '../../src/features/timings/slow-packages.js';

const OPTIONS = { workers: 2, sharedPackages: [] };
const PACKAGES = { lodash: 5, tiny: 0.1, zod: 10 };

function tests(count: number, durationMs: number, packageMs?: Record<string, number>): Timing[] {
  return Array.from({ length: count }, () => ({ isolation: 'thread', durationMs, packageMs }));
}

test('packages that take most of a long run are named, slowest first, without the slight ones', () => {
  assert.deepEqual(slowPackagesOf(tests(1000, 20, PACKAGES), OPTIONS), {
    names: ['zod', 'lodash'],
    share: (998 * 15) / 20_000,
  });
});

test('many packages that are slow only together are all named', () => {
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`package${index}`, 1]));
  assert.deepEqual(slowPackagesOf(tests(1000, 40, many), OPTIONS)?.names, Object.keys(many));
});

test('a package that is shared already is not named again', () => {
  const options = { ...OPTIONS, sharedPackages: ['lodash'] };
  assert.deepEqual(slowPackagesOf(tests(1000, 16, PACKAGES), options)?.names, ['zod']);
});

const QUIET: Record<string, Timing[]> = {
  'no test ran': [],
  'the run is short': tests(100, 20, PACKAGES),
  'the tests themselves take longer': tests(1000, 31, PACKAGES),
  'other tests take most of the run': [...tests(1000, 20, PACKAGES), ...tests(1, 60_000)],
  'only the first evaluation in each thread is slow': [...tests(2, 5000, { zod: 4990 }), ...tests(50, 11, { zod: 10 })],
  'the tests ran in processes, which share nothing': tests(1000, 20, PACKAGES).map((timing) => ({
    ...timing,
    isolation: 'process',
  })),
};

for (const [name, timings] of Object.entries(QUIET)) {
  test(`no package is named when ${name}`, () => assert.equal(slowPackagesOf(timings, OPTIONS), undefined));
}
