import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { formatDiff } from '../../src/diff/diff-text.js';
import { changedWords, diffLogs } from '../../src/diff/diff.js';
import type { Hunk } from '../../src/model/verdict.js';

const textOf = (lines: string[]) => lines.map((line) => `${line}\n`).join('');
const numbered = (count: number, label = 'line') => Array.from({ length: count }, (_, index) => `${label} ${index}`);
const shown = (before: string[], after: string[]) => formatDiff(diffLogs(textOf(before), textOf(after))).split('\n');

function rebuild(before: string[], hunks: Hunk[]): string[] {
  let result: string[] = [];
  let at = 0;
  for (const { oldStart, oldLines, newStart, newLines, lines } of hunks) {
    const without = (left: string) => lines.filter(({ kind }) => kind !== left).map(({ text }) => text);
    assert.ok(oldStart > at);
    result = result.concat(before.slice(at, oldStart - 1));
    at = oldStart - 1 + oldLines;
    assert.deepEqual(without('added'), before.slice(oldStart - 1, at));
    assert.deepEqual([newStart, newLines], [result.length + 1, without('removed').length]);
    result = result.concat(without('removed'));
  }
  return result.concat(before.slice(at));
}

test('the hunks turn the old text into the new one', () => {
  const line = fc.constantFrom('', 'a', 'b', 'c', 'd ');
  const kept = line.map((text) => [[text], [text]]);
  const edit = fc.tuple(fc.array(line, { maxLength: 2 }), fc.array(line, { maxLength: 2 }));
  const steps = fc.array(fc.oneof({ arbitrary: kept, weight: 5 }, edit), { maxLength: 60, size: 'max' });
  const property = fc.property(steps, (pairs) => {
    const before = pairs.flatMap(([lines = []]) => lines);
    const after = pairs.flatMap(([, lines = []]) => lines);
    assert.deepEqual(rebuild(before, diffLogs(textOf(before), textOf(after))), after);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('texts that differ have a diff, also by a final line end alone', () => {
  const texts = ['', '\n', '\n\n', 'a', 'a\n', 'a\n\n'];
  for (const a of texts) for (const b of texts) assert.equal(diffLogs(a, b).length > 0, a !== b);
});

test('a change is shown under its header, between three lines of context', () => {
  const before = numbered(10);
  assert.deepEqual(shown(before, before.with(5, 'other')), [
    ...['@@ -3,7 +3,7 @@', '  line 2', '  line 3', '  line 4', '- line 5', '+ other'],
    ...['  line 6', '  line 7', '  line 8'],
  ]);
});

test('only the changed words are marked, and a decimal number is one word', () => {
  const same = (text: string) => text;
  const mark = (text: string) => `<${text}>`;
  const style = { added: same, removed: same, hunk: same, addedWord: mark, removedWord: mark };
  const diff = formatDiff(diffLogs('Total: 42.5 for Zoë\n', 'Total: 47.5 for Zoé\n'), { style });
  assert.equal(diff, '@@ -1,1 +1,1 @@\n- Total: <42.5> for <Zoë>\n+ Total: <47.5> for <Zoé>');
});

test('the segments of a line add up to the line', () => {
  const line = fc.string({ unit: 'binary' });
  const property = fc.property(line, line, (before, after) => {
    const segments = changedWords(before, after);
    const joined = [segments.before, segments.after].map((side) => side.map(({ text }) => text).join(''));
    assert.deepEqual(joined, [before, after]);
  });
  fc.assert(property, { seed: 1 });
});

test('invisible and look-alike characters are spelled out, and other text is not', () => {
  for (const [before, after, removed, added] of [
    ['1 kg', '1\u00a0kg', '1 kg', '1⟨U+00A0⟩kg'],
    ['ab', 'a\u200bb', 'ab', 'a⟨U+200B⟩b'],
    ['a', 'a ', 'a', 'a⟨space⟩'],
    ['a b', 'a\tb', 'a b', 'a⟨tab⟩b'],
    ['pay', 'p\u0430y', 'pay', 'p⟨U+0430⟩y'],
    ['-1', '\u22121', '-1', '⟨U+2212⟩1'],
    ["it's", 'it’s', "it's", 'it⟨U+2019⟩s'],
    ['caf\u00e9', 'cafe\u0301', 'caf⟨U+00E9⟩', 'cafe⟨U+0301⟩'],
    ['a...', 'a…', 'a...', 'a…'],
    ['\x1b[2J a', '\x1b[2J b', '⟨U+001B⟩[2J a', '⟨U+001B⟩[2J b'],
    ['мир 東京', 'дом 大阪', 'мир 東京', 'дом 大阪'],
  ] as const) {
    assert.deepEqual(shown([before], [after]).slice(1), [`- ${removed}`, `+ ${added}`]);
  }
});

test('a very long line is shown around its change', () => {
  const start = 'x '.repeat(50_000);
  const [, removed = '', added = ''] = shown([`${start}old`], [`${start}new`]);
  assert.match(removed, /^- \[99,940 characters\]… (x ){30}old$/);
  assert.match(added, /^\+ \[99,940 characters\]… (x ){30}new$/);
});

test('50,000 changed lines give complete hunks, and a short diff that shows both sides and counts the rest', () => {
  const before = numbered(50_000);
  for (const after of [numbered(50_000, 'row'), before.toReversed()]) {
    const hunks = diffLogs(textOf(before), textOf(after));
    assert.deepEqual(rebuild(before, hunks), after);
    const lines = formatDiff(hunks).split('\n');
    assert.ok(lines.length <= 203);
    assert.ok(lines.includes('- line 0') && lines.includes(`+ ${after[0]}`));
    assert.ok(lines.includes('… 49,901 more removed lines') && lines.includes('… 49,901 more added lines'));
  }
});

test('thousands of scattered insertions of a repeating line show as insertions only', () => {
  const before = numbered(5000).flatMap((line) => [line, '},']);
  const after = before.flatMap((line) => (line === '},' ? [line, line] : [line]));
  const hunks = diffLogs(textOf(before), textOf(after));
  assert.deepEqual(rebuild(before, hunks), after);
  assert.equal(hunks.flatMap(({ lines }) => lines).filter(({ kind }) => kind === 'removed').length, 0);
});

test('the hunks also rebuild a text with too many edits for a shortest diff', () => {
  const lines = fc.array(fc.oneof(fc.nat(3), fc.nat(2000)).map(String), { minLength: 1500, maxLength: 2000 });
  const property = fc.property(lines, lines, (before, after) => {
    assert.deepEqual(rebuild(before, diffLogs(textOf(before), textOf(after))), after);
  });
  fc.assert(property, { seed: 1, numRuns: 5, endOnFailure: true });
});
