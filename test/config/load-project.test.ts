import assert from 'node:assert/strict';
import path from 'node:path';
import { test, type TestContext } from 'node:test';
import { flagLayer, objectLayer } from '../../src/config/layer.js';
import { loadProject } from '../../src/config/load-project.js';
import { loadRules } from '../../src/config/rule-list.js';
import { FORMATS } from '../../src/log/log-format.js';
import { isUserError, messageOf } from '../../src/model/user-error.js';
import { createProject, type Files } from '../project.js';

const CONFIG = 'difflogtest.config.json';
const PERSONAL = '../home/.difflogtestrc.json';

interface Setup {
  config?: unknown;
  personal?: unknown;
  files?: Files;
  flags?: Record<string, unknown>;
  given?: unknown;
  env?: NodeJS.ProcessEnv;
  cwd?: string;
}

async function load(t: TestContext, { config, personal, files, flags = {}, given, env, cwd = '.' }: Setup = {}) {
  const project = createProject(t, { '.git/HEAD': '', ...files }, { git: false });
  if (config) project.write({ [CONFIG]: JSON.stringify(config) });
  if (personal) project.write({ [PERSONAL]: JSON.stringify(personal) });
  const before = { env: { ...process.env }, cwd: process.cwd() };
  const setEnvironment = (next: NodeJS.ProcessEnv) => {
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, next);
  };
  setEnvironment({ ...project.env, ...env });
  process.chdir(path.join(project.root, cwd));
  try {
    const caller = given ? objectLayer('constructor', given, 'the UnitTests options', process.cwd()) : flagLayer(flags);
    const loaded = await loadProject(caller);
    return { ...loaded, rulesFor: await loadRules(loaded), top: project.root };
  } finally {
    setEnvironment(before.env);
    process.chdir(before.cwd);
  }
}

test('with nothing set, the options have their documented defaults', async (t) => {
  const { options, logsDir, top } = await load(t);
  const { defaultSeed, timeoutMinutes, isolation, timezone, locale, maxLogMib, ci, exitCodes } = options;
  assert.deepEqual(
    [defaultSeed, timeoutMinutes, isolation, timezone, locale, maxLogMib, ci, exitCodes],
    [42, 20, 'thread', 'UTC', 'en-US', 64, false, { new: 0, fail: 1 }],
  );
  assert.equal(logsDir, path.join(top, 'unittest_logs'));
});

test('a flag or the constructor beats a variable, the config file and the personal file, in that order', async (t) => {
  const workers = async (setup: Setup) => (await load(t, setup)).options.workers;
  const personal = { personal: { workers: 101 } };
  const config = { ...personal, config: { workers: 102 } };
  const variable = { ...config, env: { DIFFLOGTEST_WORKERS: '103' } };
  assert.equal(await workers(personal), 101);
  assert.equal(await workers(config), 102);
  assert.equal(await workers({ ...config, env: { DIFFLOGTEST_WORKERS: '' } }), 102);
  assert.equal(await workers(variable), 103);
  assert.equal(await workers({ ...variable, flags: { workers: '104' } }), 104);
  assert.equal(await workers({ ...variable, given: { workers: 105 } }), 105);
});

test('objects are merged key by key, and lists are replaced', async (t) => {
  const { options } = await load(t, {
    personal: { exitCodes: { new: 3, fail: 4 } },
    config: { exitCodes: { fail: 5 }, verbosity: { debug: true }, skipDirs: ['a'], includeFilePattern: 'x,y' },
    env: { DIFFLOGTEST_SKIP_DIRS: 'b, c' },
  });
  assert.deepEqual(options.exitCodes, { new: 3, fail: 5 });
  assert.deepEqual(options.verbosity, { debug: true, info: true, success: true, warning: true, error: true });
  assert.deepEqual(options.skipDirs, ['b', 'c']);
  assert.deepEqual(options.includeFilePattern, ['x,y']);
});

test('CI turns ci on unless it is empty, false or 0, and a flag overrules it', async (t) => {
  for (const [CI, ci] of Object.entries({ true: true, 1: true, false: false, 0: false, '': false })) {
    assert.equal((await load(t, { env: { CI } })).options.ci, ci, `CI=${CI}`);
  }
  assert.equal((await load(t, { env: { CI: '1' }, flags: { ci: false } })).options.ci, false);
});

test('the root is the nearest folder with a config file, else with a package.json, unless it is set', async (t) => {
  const inner = { files: { 'app/package.json': '{}', 'app/src/a.ts': '' }, cwd: 'app/src' };
  const rootOf = async (setup: Setup) => {
    const { root, top } = await load(t, { ...inner, ...setup });
    return path.relative(top, root);
  };
  assert.equal(await rootOf({}), 'app');
  assert.equal(await rootOf({ config: {} }), '');
  assert.equal(await rootOf({ config: { root: 'app' } }), 'app');
  assert.equal(await rootOf({ config: {}, flags: { root: '..' } }), 'app');
});

test('a JSON config reads the same with a byte-order mark, CRLF or as UTF-16', async (t) => {
  const text = '\ufeff{\r\n"unittestLogsDir": "prüfung"\r\n}\r\n';
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
    assert.equal((await load(t, { files: { [CONFIG]: bytes } })).options.unittestLogsDir, 'prüfung');
  }
});

test("a test's rules come before the extra rules and the defaults, and keep takes rules out", async (t) => {
  const rule = (name: string) => ({ name, pattern: name, replacement: 'x' });
  const { rulesFor } = await load(t, {
    config: { extraReplacements: ['rules.json'], keep: ['ansi'] },
    files: { 'rules.json': JSON.stringify([rule('run')]), 'src/a.ts': '' },
    cwd: 'src',
  });
  const names = rulesFor({ extraReplacements: [rule('own')] }, FORMATS[1]).map(({ name }) => name);
  assert.deepEqual(names.slice(0, 3), ['own', 'run', 'project_root']);
});

const badRule = { name: 'r', pattern: '(', replacement: '' };
const REFUSED: [string, Setup, RegExp][] = [
  ['an unknown key', { config: { timeoutMinute: 1 } }, /"timeoutMinute" in difflogtest.config.json.*"timeoutMinutes"/],
  ['an unknown inner key', { config: { verbosity: { debg: true } } }, /verbosity in .*"debg".*"debug"/],
  ['an inherited name as a key', { config: { toString: 1 } }, /Unknown option "toString"/],
  ['a word for a number', { flags: { workers: 'many' } }, /--workers must be a whole number.*'many'/],
  ['an empty number', { flags: { defaultSeed: '' } }, /--default-seed must be/],
  ['a timeout of zero', { given: { timeoutMinutes: 0 } }, /timeoutMinutes in the UnitTests options must be/],
  ['a bad variable', { env: { DIFFLOGTEST_SORT_KEYS: 'maybe' } }, /DIFFLOGTEST_SORT_KEYS must be true or false/],
  ['a bad item of a list', { config: { skipDirs: ['a', 1] } }, /skipDirs\[1\] in/],
  ['an unknown isolation', { flags: { isolation: 'vm' } }, /thread or process/],
  ['an unknown time zone', { flags: { timezone: 'Mars/Base' } }, /--timezone must be/],
  ['a malformed locale', { flags: { locale: 'en_US' } }, /--locale must be/],
  ['an unknown reporter', { flags: { reporter: ['xml'] } }, /--reporter must be/],
  ['an unknown style', { config: { colors: { passed: 'gren' } } }, /colors.passed.*"green"/],
  ['an exit code past 255', { config: { exitCodes: { fail: 256 } } }, /exitCodes.fail/],
  ['dryRun in a config file', { config: { dryRun: true } }, /"dryRun" cannot be set/],
  ['a project option in the personal file', { personal: { defaultSeed: 1 } }, /"defaultSeed" cannot be set.*rc.json/],
  ['converters in the constructor', { given: { converters: {} } }, /Use the project's config file/],
  ['a bad regular expression', { config: { logReplacements: [badRule] } }, /logReplacements\[0\].*the rule "r"/],
  ['an unknown rule to keep', { flags: { keep: ['timestamp'] } }, /"timestamp".*"timestamps"/],
  ['a missing rules file', { flags: { extraReplacements: ['no.json'] } }, /neither a rule set .* nor a file/],
  ['broken JSON', { files: { [CONFIG]: '{\n"ci": true\n"workers": 1}' } }, /config.json: .*line 3/],
  ['a bare word in JSON', { files: { [CONFIG]: '{\n"ci": yes\n}' } }, /^Cannot load .*yes.*$/],
  ['a list as the config', { config: [] }, /Expected an object/],
  ['a second config file', { config: {}, files: { 'difflogtest.config.ts': '' } }, /several config files/],
  ['a missing config file', { flags: { config: 'no.json' } }, /no config file .*no.json/],
  ['a missing root', { flags: { root: 'nowhere' } }, /nowhere is not a folder/],
  ['the root as the logs folder', { flags: { unittestLogsDir: '.' } }, /may not be, or contain/],
  ['a logs folder above the root', { flags: { unittestLogsDir: '..' } }, /may not be, or contain/],
  ['a file as the logs folder', { flags: { unittestLogsDir: 'package.json' } }, /is a file/],
];

for (const [what, setup, message] of REFUSED) {
  test(`${what} is refused with its cause`, (t) =>
    assert.rejects(load(t, setup), (error) => {
      assert.match(messageOf(error), message);
      return isUserError(error);
    }));
}
