import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { diffLogs } from '../../src/diff/diff.js';
import { rowsOf } from '../../src/features/review-page/page/line-rows.js';

test('Each side of a diff shows its text at the right line numbers, and only equal lines are folded', () => {
  const edit = fc.constantFrom('removed', 'added', ...Array<string>(12).fill('kept'));
  const edits = fc.array(fc.tuple(edit, fc.constantFrom('a', 'b', 'c', '')), { maxLength: 80, size: 'max' });
  const textOf = (lines: string[]) => lines.map((line) => `${line}\n`).join('');
  const property = fc.property(edits, fc.constantFrom('split', 'unified'), (lines, layout) => {
    const without = (kind: string) => lines.filter(([own]) => own !== kind).map(([, text]) => text);
    const [before, after] = [without('added'), without('removed')];
    const hunks = diffLogs(textOf(before), textOf(after));
    const folded = rowsOf(textOf(after), hunks, layout, new Set());
    const folds = new Set(folded.flatMap((row) => ('fold' in row ? row.fold : [])));
    for (const rows of [folded, rowsOf(textOf(after), hunks, layout, folds)]) {
      const shown = { before: [] as string[], after: [] as string[] };
      for (const row of rows) {
        if ('fold' in row) {
          for (const side of Object.values(shown)) side.push(...after.slice(row.fold - 1, row.fold - 1 + row.count));
          continue;
        }
        const { left, right } = 'line' in row ? { left: row.line, right: row.line } : row;
        if (left?.oldNumber) assert.equal(shown.before.push(left.text), left.oldNumber);
        if (right?.newNumber) assert.equal(shown.after.push(right.text), right.newNumber);
      }
      assert.deepEqual(shown, { before, after });
    }
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});
