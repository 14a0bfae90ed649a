import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { endOf } from '../../src/features/review-page/last-runs.js';
import { sourceReader } from '../../src/features/review-page/test-source.js';
import { createProject } from '../project.js';

test('Long console output keeps its end, and says how much is missing', () => {
  assert.equal(endOf(''), undefined);
  assert.equal(endOf('abcd', 4), 'abcd');
  assert.match(endOf('abcdef', 4) ?? '', /^\(2 characters are left out.*\ncdef$/);
  assert.match(endOf('abcdef', 0) ?? '', /^\(6 characters are left out.*\n$/);
});

test('A source reads the same in UTF-16 with CRLF, is cut when it is long, and may be gone', (t) => {
  const { root } = createProject(t, { 'long.ts': `${'x'.repeat(2000)}\n`.repeat(310) });
  writeFileSync(path.join(root, 'wide.ts'), '\ufeffone\r\ntwo é\r\nthree\r\nfour', 'utf16le');
  const read = sourceReader(root);
  assert.deepEqual(read({ file: 'wide.ts', line: 2, endLine: 3 }), { line: 2, text: 'two é\nthree', linesLeftOut: 0 });
  const long = read({ file: 'long.ts', line: 1, endLine: 310 });
  assert.equal(long?.linesLeftOut, 10);
  assert.equal(long.text.split('\n')[0], `${'x'.repeat(1000)}…`);
  assert.equal(read({ file: 'gone.ts', line: 1, endLine: 1 }), undefined);
});
