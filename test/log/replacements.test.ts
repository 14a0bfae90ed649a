import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import {
  addLogReplacement,
  clearLogReplacements,
  LogReplacement,
  removeLogReplacement,
  resetLogReplacements,
} from '../../src/log/log-replacement.js';
import { processLogContent } from '../../src/log/process-content.js';
import { applyRules, checkRule, type Places, type Rule } from '../../src/log/replacements.js';

const PLACES: Places = { root: ['/srv/my app', 'D:\\code\\app'], home: ['/root'], tmp: ['/scratch'] };
const DEFAULTS = LogReplacement.createDefaults();
const UUID = '123e4567-e89b-12d3-a456-426614174000';
const SHA1 = 'a1'.repeat(20);
const clean = (text: string, places = PLACES) => applyRules([text], DEFAULTS, places).texts.join('');

const TAKEN: [rule: string, text: string, result: string][] = [
  ['ansi', '\x1b[1;31mred\x1b[0m', 'red'],
  ['project_root', 'at /srv/my app/a.ts and /srv/my app.', 'at <ROOT>/a.ts and <ROOT>.'],
  ['project_root', 'file:///srv/my%20app/a.ts', '<ROOT>/a.ts'],
  ['project_root', 'd:\\code\\app\\a.ts file:///D:/code/app', '<ROOT>\\a.ts <ROOT>'],
  ['timestamps', '2025-01-15 14:30:22, 2025-01-15T14:30:22.123+01:00', '<TIMESTAMP>, <TIMESTAMP>'],
  ['memory_addresses', 'at 0x7f8b8c0b4d30>', 'at <MEMORY_ADDRESS>>'],
  ['temporal_files', '/tmp/tmp123/out.csv /scratch/a.', '<TEMPORAL_FILE>/out.csv <TEMPORAL_FILE>.'],
  ['temporal_files', '/private/var/folders/ab/cd_ef/T/x', '<TEMPORAL_FILE>'],
  ['temporal_files', 'C:\\Users\\Ann Lee\\AppData\\Local\\Temp\\x\\y', '<TEMPORAL_FILE>\\y'],
  ['home_directory', '/root /home/ann/a /Users/ann/a', '<HOME_DIR> <HOME_DIR>/a <HOME_DIR>/a'],
  ['home_directory', 'C:\\Users\\ann\\a', '<HOME_DIR>\\a'],
  ['huggingface_snapshot', 'm/snapshots/abcdef123456/a', 'm/<HUGGINGFACE_SNAPSHOT>/a'],
  ['commit_hash', `at ${SHA1}.`, 'at <COMMIT_HASH>.'],
  ['uuid_hash', `id_${UUID}`, 'id_<UUID_HASH>'],
];

const LEFT = [
  ...['0xff', '0xdeadbeef', 'ab'.repeat(32), '2025-01-15', '1.2.3', 'GET /home/feed', 'https://example.com/home/a/b'],
  ...['14:30:22', '2025-13-15 14:30:22', `0x${'f'.repeat(17)}`, `${SHA1}0`, SHA1.slice(1), 'snapshots/202501151430'],
  ...['/srv/my app-old/a', '/rooted', 'src/tmp/a', './tmp/a', '/tmp', 'https://example.com/tmp/a', '\x1b[2J'],
];

test('each default rule takes its text, and is named for it', () => {
  for (const [rule, text, result] of TAKEN) {
    assert.deepEqual(applyRules([text], DEFAULTS, PLACES), { texts: [result], rulesUsed: [rule] });
  }
  assert.deepEqual(
    [...new Set(TAKEN.map(([rule]) => rule))],
    DEFAULTS.map(({ name }) => name),
  );
});

test('the default rules leave other text alone', () => {
  assert.deepEqual(
    LEFT.map((text) => clean(text)),
    LEFT,
  );
});

test('a root or a home in the temp folder keeps its own placeholder, and the top of a disk is no root', () => {
  const places = { root: ['/tmp/x/app'], home: ['/tmp/x/me'], tmp: ['/tmp'] };
  assert.equal(clean('/tmp/x/app/a /tmp/x/me/a /tmp/y', places), '<ROOT>/a <HOME_DIR>/a <TEMPORAL_FILE>');
  assert.equal(clean('/a / b', { root: ['/'], home: ['/'], tmp: [] }), '/a / b');
});

const PIECES = [
  ...[UUID, SHA1, '0x123456789', '2025-01-15 14:30:22', 'snapshots/', 'abcdef123456', '/srv/my app', '/root', '/tmp'],
  ...[
    '/home/',
    'C:\\Users\\',
    'file://',
    '\x1b[0m',
    '\x1b[',
    '\x1b',
    '<ROOT>',
    '+01:00',
    ...'/\\.-_ :0aZm<>['.split(''),
  ],
];

test('a second pass of the default rules changes nothing', () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 7 }), (text) => {
    const once = clean(text);
    assert.equal(clean(once), once);
  });
  fc.assert(property, { seed: 2, numRuns: 30_000, examples: [['/tmp\\/root'], ['/tmp\\/tmp/a']] });
});

test('the default rules finish on a megabyte of near matches', () => {
  const chosen = ['a', '0', '/', '\\', '.', '\x1b[', '\x1b[1;', '/tmp/', '/home/a', 'C:\\Users\\a a ', '<AAAA', '0x'];
  const mixed = fc.sample(fc.string({ unit: fc.constantFrom(...PIECES), minLength: 2 }), { seed: 2, numRuns: 8 });
  for (const unit of [...chosen, ...mixed]) {
    const run = () => clean(`/tmp/${unit.repeat(2 ** 20 / unit.length)}\n${UUID}`);
    // A test's own timeout cannot interrupt a regular expression. A quadratic rule would take far longer than this.
    assert.match(runInNewContext('run()', { run }, { timeout: 60_000 }) as string, /\n<UUID_HASH>$/);
  }
});

test('rules apply in order, to every match, as a pattern or as plain text', () => {
  const rules: Rule[] = [
    { name: 'swap', pattern: /(a)(b)/iy, replacement: '$2$1' },
    { name: 'digits', pattern: '\\d+', replacement: 'n.' },
    new LogReplacement({ name: 'plain', pattern: 'n.', replacement: '$&', useRegex: false }),
  ];
  assert.equal(processLogContent('no ab AB 1 22', rules), 'no ba BA $& $&');
  assert.equal(processLogContent(process.cwd(), DEFAULTS), '<ROOT>');
});

test('a numbered rule shows which matches are equal, across both sections of a log', () => {
  const rules = [{ name: 'id', pattern: '(id=)\\d', replacement: '$1<ID>', numbered: true }];
  assert.deepEqual(applyRules(['id=7 id=3', 'id=3'], rules, PLACES).texts, ['id=<ID_1> id=<ID_2>', 'id=<ID_2>']);
  assert.equal(processLogContent('id=3', rules), 'id=<ID_1>');
});

test('a rule that is changed after use acts as it is then', () => {
  const rule = { name: 'x', pattern: 'a', replacement: '-' };
  assert.equal(processLogContent('ab', [rule]), '-b');
  rule.pattern = 'b';
  assert.equal(processLogContent('ab', [rule]), 'a-');
});

test('the helpers change a list in place, and never the defaults', () => {
  const rules: Rule[] = LogReplacement.createDefaults();
  addLogReplacement(rules, { name: 'x', pattern: 'x', replacement: 'y' });
  assert.equal(rules.at(-1)?.name, 'x');
  assert.deepEqual([removeLogReplacement(rules, 'uuid_hash'), removeLogReplacement(rules, 'uuid_hash')], [true, false]);
  assert.equal(processLogContent(`x ${UUID}`, rules), `y ${UUID}`);
  resetLogReplacements(rules);
  assert.deepEqual(rules, DEFAULTS);
  clearLogReplacements(rules);
  assert.deepEqual([rules, LogReplacement.createDefaults()], [[], DEFAULTS]);
});

test('a bad rule is refused with its source and its fault', () => {
  const good = { name: 'x', pattern: 'x', replacement: '' };
  const faults: [unknown, RegExp][] = [
    [/x/, /^here: a rule must be an object/],
    [{ ...good, name: '' }, /needs a "name"/],
    [{ ...good, pattern: '' }, /needs a "pattern"/],
    [{ ...good, pattern: '(' }, /^here: the rule "x" has a bad pattern.*useRegex: false/],
    [{ ...good, pattern: /x/, useRegex: false }, /has a RegExp and useRegex: false/],
    [{ ...good, replacement: String }, /use converters/],
    [{ ...good, numbered: 1 }, /true or false for "numbered"/],
    [{ ...good, regex: true }, /unknown key "regex"/],
  ];
  for (const [rule, message] of faults) assert.throws(() => checkRule(rule, 'here'), { name: 'UserError', message });
  assert.throws(() => new LogReplacement({ ...good, pattern: '(' }), /bad pattern/);
  assert.throws(() => addLogReplacement([], { ...good, pattern: '(' }), /bad pattern/);
});
