import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { decodeText } from '../../src/log/decode.js';
import { entry, formatMessage, ruleEntry, tableEntry } from '../../src/log/entries.js';
import { escapeText } from '../../src/log/escape.js';
import { isUnfinishedLog, looksLikeLog, makeLog } from '../../src/log/log-file.js';
import { LogReplacement } from '../../src/log/log-replacement.js';
import { print } from '../../src/log/printer.js';

const BARE = { rules: [], places: { root: [], home: [], tmp: [] }, converters: { pre: [], post: [] } };
const ERROR_TITLE = '# ------------------ UNITTEST ERROR ------------------- #';

test('a log file has the stored layout', () => {
  const entries = [
    entry('INFO', 'Running test...'),
    entry('WARNING', 'A message of\ntwo lines '),
    entry('INFO', ''),
    ruleEntry("A rule's title"),
    ruleEntry('[INFO] a title'),
    ruleEntry(),
    entry('SUCCESS', formatMessage(['Loaded', { rows: 3 }])),
    tableEntry([1, 2].map((id) => ({ id, 'the name': `n${id}` }))),
    tableEntry([[1, '2']]),
    tableEntry([{ a: 1 }, { b: 2 }]),
  ];
  const how = { ...BARE, rules: LogReplacement.createDefaults() };
  const { log, rulesUsed } = makeLog({ entries, ending: 'output', text: print(new Date(0)) }, how);
  const bar = '━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━';
  assert.equal(
    log,
    `# ----------------------------------------------------- #
# ------------------ UNITTEST LOG --------------------- #
# ----------------------------------------------------- #
[INFO] Running test...
[WARNING] A message of
  two lines⟨20⟩
[INFO]
${bar}
A rule's title
${bar}
${bar}
  [INFO] a title
${bar}
${bar}
[SUCCESS] Loaded {
  rows: 3,
}
[TABLE]
  | id | "the name" |
  | --- | --- |
  | 1 | "n1" |
  | 2 | "n2" |
[TABLE]
  | 1 | "2" |
[TABLE] [
  {
    a: 1,
  },
  {
    b: 2,
  },
]

# ----------------------------------------------------- #
# ------------------ UNITTEST OUTPUT ------------------ #
# ----------------------------------------------------- #
Date(<TIMESTAMP>)
`,
  );
  assert.deepEqual(rulesUsed, ['timestamps']);
  assert.ok(looksLikeLog(log));
});

test("a message takes pino's arguments and console.log's, and drops none", () => {
  assert.equal(formatMessage(['total', 1, 'a', 2n]), 'total 1 a 2n');
  assert.equal(formatMessage([{ a: 1 }, 'got %s', 'it']), 'got it {\n  a: 1,\n}');
  assert.equal(formatMessage(['%o', new Map([[1, 2]])]), 'Map {\n  1 => 2,\n}');
  assert.equal(formatMessage(['%i %j 5%% %s', 1.5, 'a']), '1.5 "a" 5% %s');
  assert.equal(formatMessage(['5%%']), '5%%');
});

test('only a test that did not finish has the error banner, whatever a rule writes', () => {
  const rules = [{ name: 'banner', pattern: 'x|LOG', replacement: ERROR_TITLE }];
  const { log } = makeLog({ entries: ['x'], ending: 'output', text: 'x' }, { ...BARE, rules });
  assert.ok(looksLikeLog(log) && !isUnfinishedLog(log));
  assert.ok(isUnfinishedLog(makeLog({ entries: [], ending: 'error', text: 'Error' }, BARE).log));
});

test('converters run around the rules, and must return text', () => {
  const parts = { entries: [], ending: 'output' as const, text: 'a' };
  const rules = [{ name: 'b', pattern: 'b', replacement: 'c' }];
  const swap = (from: string, to: string) => [(text: string) => text.replace(from, to)];
  const converters = { pre: swap('a', 'b'), post: swap('c', 'd') };
  assert.match(makeLog(parts, { ...BARE, rules, converters }).log, /#\nd\n$/);
  const broken = { pre: [], post: [() => 1 as unknown as string] };
  assert.throws(() => makeLog(parts, { ...BARE, converters: broken }), /converters\.post\[0\] returned number/);
});

test('what cannot be seen is spelled out, and the rest is left', () => {
  assert.equal(escapeText('\0\r\x1b\x7f\u200b\ufeff\ud800⟨⟩'), '⟨00⟩⟨0D⟩⟨1B⟩⟨7F⟩⟨200B⟩⟨FEFF⟩⟨D800⟩⟨27E8⟩⟩');
  assert.equal(escapeText('a  \nb\t'), 'a ⟨20⟩\nb⟨09⟩');
  const visible = 'a\tb é 日本 \u26a0\ufe0f \u{1f469}\u200d\u{1f4bb}';
  assert.equal(escapeText(visible), visible);
});

test('different messages give different logs, which survive CRLF and a byte-order mark', () => {
  const unit = fc.constantFrom('\n', '\n', ' ', '  ', '\r', '}', '"""', 'a', '[INFO] ', '⟨20⟩', '\ufeff');
  const seen = new Map<string, string[]>();
  const property = fc.property(fc.array(fc.string({ unit, maxLength: 5 }), { maxLength: 2 }), (messages) => {
    const { log } = makeLog(
      { entries: messages.map((text) => entry('INFO', text)), ending: 'output', text: '1' },
      BARE,
    );
    assert.deepEqual(seen.get(log) ?? messages, messages);
    seen.set(log, messages);
    assert.equal(decodeText(Buffer.from(`\ufeff${log.replaceAll('\n', '\r\n')}`)), log);
  });
  fc.assert(property, { seed: 2, numRuns: 10_000 });
});
