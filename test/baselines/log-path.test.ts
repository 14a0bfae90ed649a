import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { assertDistinctPaths, logPathOf } from '../../src/baselines/log-path.js';

const found = (file, name, line = 1) => ({
  id: `${file}:${name}`,
  file,
  name,
  line,
  logPath: logPathOf({ file, name }),
  locator: { form: 'function', index: 0, total: 1 } as const,
});

const awkward = fc.constantFrom(
  ...'./\\:<>"|?*% \n\0aAé€😀\u0301\u200c',
  '\ud800',
  '\udfff',
  '..',
  'CON',
  'nul',
  '%2F',
  '.git',
);
const names = fc.oneof(
  fc.string({ unit: awkward, maxLength: 4 }),
  fc.string({ unit: awkward, minLength: 100, maxLength: 300 }),
  fc.string({ unit: 'binary' }),
);

test('a log path mirrors the source file, and escapes what some system forbids', () => {
  const cases = [
    ['cli/test_example.ts', 'testWithLogging', 'cli/test_example/testWithLogging.txt'],
    ['a.test.tsx', 'Prices.discounted', 'a.test/Prices.discounted.txt'],
    ['[id]/(group)/café au lait.ts', 'cafe\u0301', '[id]/(group)/café au lait/café.txt'],
    ['a.ts', '../b: <c>', 'a/%2E.%2Fb%3A %3Cc%3E.txt'],
    ['a.ts', '100%', 'a/100%25.txt'],
    ['aux.ts', 'CON', '%61ux/%43ON.txt'],
    ['a..ts', 'nul.x', 'a%2E/%6Eul.x.txt'],
    ['a.ts', 'console', 'a/console.txt'],
    ['a.ts', '', 'a/%.txt'],
    ['@adapters/a.ts', 'b', '%40adapters/a/b.txt'],
  ];
  for (const [file, name, expected] of cases) assert.equal(logPathOf({ file, name }), expected);
  assert.match(logPathOf({ file: 'a.ts', name: 'x'.repeat(500) }), /^a\/x{102}%~[0-9a-f]{16}\.txt$/);
});

test('any name gives a portable path inside the logs folder', () => {
  fc.assert(
    fc.property(names, names, (folder, name) => {
      const parts = logPathOf({ file: `x${folder.replaceAll('/', '')}/a.ts`, name }).split('/');
      assert.equal(parts.length, 3);
      assert.ok(Buffer.byteLength(`${parts[2]}.99.orig`) <= 255);
      for (const part of parts) {
        assert.ok(part.isWellFormed() && Buffer.byteLength(part) <= 255);
        assert.doesNotMatch(part, /[<>:"\\|?*\p{Cc}]|^$|^\.|[. ]$|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/iu);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('distinct names give distinct paths, or are refused', () => {
  fc.assert(
    fc.property(names, awkward, awkward, (start, endA, endB) => {
      const [a, b] = [found('a.ts', start + endA), found('a.ts', start + endB)];
      assert.equal(logPathOf(a) === logPathOf(b), a.name.normalize() === b.name.normalize());
      if (logPathOf(a).toLowerCase() === logPathOf(b).toLowerCase()) assert.throws(() => assertDistinctPaths([a, b]));
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test('two tests for one path are refused, naming both places', () => {
  const clashes = [
    [found('a.ts', 'total', 3), found('a.js', 'total', 7)],
    [found('a.ts', 'total', 3), found('a.ts', 'Total', 7)],
    [found('a.ts', 'total', 3), found('A.ts', 'total', 7)],
    [found('a.ts', 'caf\u00e9', 3), found('a.ts', 'cafe\u0301', 7)],
    [found('a.ts', 'b', 3), found('a/b.txt.ts', 'c', 7)],
  ];
  for (const [first, second] of clashes) {
    assert.throws(
      () => assertDistinctPaths([first, found('z.ts', 'other'), second]),
      ({ name, message }: Error) =>
        name === 'UserError' && message.includes(`${first.id} (line 3)`) && message.includes(`${second.id} (line 7)`),
    );
  }
  assert.doesNotThrow(() => assertDistinctPaths([found('a.ts', 'b'), found('a.js', 'c'), found('a/b.ts', 'b')]));
});
