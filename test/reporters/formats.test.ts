import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { defaultOptions } from '../../src/options/keys.js';
import type { EndEvent, Reporter } from '../../src/model/events.js';
import { githubReporter, withoutCommands } from '../../src/reporters/github.js';
import { jsonReporter } from '../../src/reporters/json.js';
import { junitReporter } from '../../src/reporters/junit.js';
import type { Output } from '../../src/reporters/output.js';
import { createPaint } from '../../src/reporters/paint.js';
import { printable, printableName } from '../../src/reporters/printable.js';
import type { Report, TestReport } from '../../src/model/report.js';
import { tapReporter } from '../../src/reporters/tap.js';
import { teeReporter } from '../../src/reporters/tee.js';
import { terminalReporter } from '../../src/reporters/terminal.js';
import { commandsIn, parseTap, parseXml } from './parsers.js';

const paint = createPaint(defaultOptions().colors);
const SEEDED = { seed: 4, numRuns: 300 };
const PIECES = [
  ...[
    '<b>',
    '&',
    ']]>',
    '"',
    "'",
    '\\',
    '#',
    ' # SKIP',
    ' # TODO',
    '{',
    ' ',
    '\t',
    '\n',
    '\r',
    '\0',
    '\x1b[2J',
    '\x85',
  ],
  ...['\uffff', '\ud800', '\u2028', '😀', '::error::', ':', '##[error]', '%0A', ',', '...', '---', 'not ok 9', 'a'],
];
const awkward = fc.array(fc.constantFrom(...PIECES), { minLength: 1 }).map((pieces) => pieces.join(''));

function entry(name: string, fields: Partial<TestReport> = {}): TestReport {
  return { kind: 'test', id: `a.ts:${name}`, file: 'a.ts', name, line: 1, durationMs: 2, status: 'passed', ...fields };
}
const failed = (name: string, diff: string) => entry(name, { status: 'failed', reason: 'differs', diff });

function capture() {
  const output = { text: '', write: (more: string) => (output.text += more), progress: () => 0, close: () => 0 };
  return output;
}

/** Feeds a reporter from the report's entries alone. */
function replay(create: (output: Output) => Reporter, tests: TestReport[], end: Partial<EndEvent> = {}): string {
  const output = capture();
  const emit = create(output);
  const summary = { passed: 0, new: 0, failed: 0, skipped: 0 };
  for (const { status } of tests) summary[status] += 1;
  const obsolete = end.obsoleteFails ? ['logs/gone.txt'] : [];
  const report: Report = { version: 1, exitCode: 0, summary, obsolete, warnings: [], tests };
  emit({ type: 'start', total: tests.length, dryRun: false });
  for (const one of tests) emit({ type: 'verdict', test: one });
  emit({ type: 'end', report, durationMs: 100, obsoleteFails: false, hints: [], ...end });
  return output.text;
}

const terminal =
  (options = {}) =>
  (output: Output) =>
    terminalReporter(output, paint, { verbose: false, diff: true, tee: false, ...options });

const forAwkwardText = (check: (name: string, text: string) => void) =>
  fc.assert(fc.property(awkward, awkward, check), SEEDED);

test('an XML parser reads back any name and diff', () => {
  forAwkwardText((name, diff) => {
    const xml = replay(junitReporter, [failed(name, diff)]);
    const [, , testcase, failure, ...rest] = parseXml(xml);
    assert.deepEqual([testcase?.attributes.name, failure?.text, rest], [printableName(name), printable(diff), []]);
    assert.deepEqual(commandsIn(xml), []);
  });
});

test('no name or diff changes what a TAP parser counts', () => {
  forAwkwardText((name, diff) => {
    const points = parseTap(replay(tapReporter, [failed(name, `@@\n${diff}.`), entry(name), failed(name, diff)]));
    assert.deepEqual(
      points.map(({ ok, skip, todo }) => [ok, skip, todo]),
      [false, true, false].map((ok) => [ok, false, false]),
    );
    assert.equal(points[0]?.diag?.diff, `@@\n${printable(diff)}.\n`);
    assert.equal(points[1]?.name.replaceAll('⟨20⟩', ' ').replaceAll('⟨7B⟩', '{'), `a.ts:${printableName(name)}`);
  });
});

test('a failure makes one workflow command, whatever its text', () => {
  forAwkwardText((name, diff) => {
    const tests = [failed(name, diff)];
    const annotations = replay((output) => githubReporter(output, process.cwd()), tests);
    assert.match(annotations, /^::error file=a.ts,line=1,title=[^:,\r\n]*::[^\r\n]*\n$/);
    assert.deepEqual(commandsIn(replay((output) => terminal()(withoutCommands(output)), tests)), []);
    const json = replay((output) => jsonReporter(withoutCommands(output)), tests);
    assert.deepEqual((JSON.parse(json) as Report).tests, tests);
  });
});

test('a command cannot be put together from several writes', () => {
  const output = capture();
  const guarded = withoutCommands(output);
  for (const piece of [' :', ':error::a\n#', '#[error]b']) guarded.write(piece);
  guarded.close(true);
  assert.equal(output.text, ' ⟨3A⟩:error::a\n⟨23⟩#[error]b');
});

test('an obsolete log that fails the run is a failure in JUnit and TAP', () => {
  assert.equal(parseXml(replay(junitReporter, [], { obsoleteFails: true }))[0]?.attributes.failures, '1');
  assert.equal(parseTap(replay(tapReporter, [], { obsoleteFails: true }))[0]?.ok, false);
});

test('a run of no tests is reported as such', () => {
  assert.equal(replay(terminal(), []), '\nNo tests to run\n');
  assert.equal(parseXml(replay(junitReporter, []))[0]?.attributes.tests, '0');
  assert.deepEqual(parseTap(replay(tapReporter, [])), []);
});

test('the terminal shows verdicts and diffs from the report alone', () => {
  const tests = [entry('one'), failed('two', '- 1\n+ 2'), entry('three', { status: 'new', diff: '+ 3' })];
  assert.match(
    replay(terminal(), tests),
    /^PASS {2}a.ts:one [^]*updated[^]*\+ 3[^]*\+ 2\n[^]*1 passed, 1 updated, 1 failed/,
  );
  assert.doesNotMatch(replay(terminal({ diff: false }), tests), /\+ \d/);
});

test('the summary says why tests were skipped, and only verbose lists them', () => {
  const tests = (['unchanged', 'unchanged', 'bail'] as const).map((reason) =>
    entry('x', { status: 'skipped', reason }),
  );
  assert.equal(replay(terminal(), tests), '\n3 skipped (2 unchanged, 1 after --bail) in 0.1 s\n');
  assert.match(replay(terminal({ verbose: true }), tests), /^SKIP {2}a.ts:x \(unchanged\)$/m);
});

test('coverage and an equal renamed log come before the summary', () => {
  const text = replay(terminal(), [entry('x')], {
    paragraphs: ['All | 90'],
    renames: [{ from: 'a', to: 'b' }],
  });
  assert.match(text, /All \| 90\n[^]*new log b\n +looks like a renamed. The two are equal.\n\n1 passed/);
});

test('live lines of tests that run side by side stay whole', () => {
  const output = capture();
  const emit = teeReporter(output, paint);
  emit({ type: 'console', id: 'a.ts:a', text: 'one ' });
  emit({ type: 'console', id: 'a.ts:b', text: 'other\x07\n' });
  emit({ type: 'console', id: 'a.ts:a', text: 'line\nrest' });
  emit({ type: 'verdict', test: entry('a') });
  assert.equal(output.text, 'a.ts:b | other⟨07⟩\na.ts:a | one line\na.ts:a | rest\n');
});
