import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, type Report } from '../project.js';
import { commandsIn, parseTap, parseXml } from '../reporters/parsers.js';
import { needsTerminal, startInTerminal } from '../terminal.js';

const source = (word: string, name: string) => String.raw`import { getLogger, registerUnittest } from 'difflogtest';
export const odd = registerUnittest({}, { name: '<b>&, # SKIP' })(() => {
  getLogger().info('first\n::error::logged\n]]>\x07 ${word}');
});
export const broken = registerUnittest({})(() => {
  console.log('::warning::printed ##[error]');
  throw new Error('no\n::stop-commands::x');
});
export const dated = registerUnittest({})(() => new Date());
export const ${name} = registerUnittest({})(() => [1, 2, 3]);
`;

const MODULE = `import type { CustomReporter } from 'difflogtest';
export default {
  async onTest(test) {
    await new Promise((resolve) => setTimeout(resolve, 5));
    return test.status + '\\n';
  },
  onEnd(report) {
    report.exitCode = 0;
    return 'total ' + report.tests.length;
  },
} satisfies CustomReporter;
`;

const reporters = (...names: string[]) => names.flatMap((name) => ['--reporter', name]);

test('reporters, in a project below the top of its repository', async (t) => {
  const project = createProject(t, {
    'app/package.json': '{ "type": "module" }',
    'app/a.ts': source('old', 'before'),
    'app/mine.ts': MODULE,
    'app/throws.js': 'export default { onEnd() { throw new Error("no luck"); } };',
    'app/stuck.js': 'export default { onEnd: () => new Promise(() => {}) };',
    'app/empty.js': 'export default {};',
    'node_modules/a-reporter/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
    'node_modules/a-reporter/main.js': 'export default { onEnd: (report) => `failed ${report.summary.failed}` };',
  });
  const run = (args: string[], env = {}) => project.run(args, { cwd: 'app', env });
  await run([]);
  project.git('add', '.');
  project.write({ 'app/a.ts': source('new', 'after') });
  const files = reporters('verbose', 'junit=r.xml', 'tap=r.tap', './mine.ts=r.txt', 'a-reporter=p.txt');
  const all = await run(files, { GITHUB_ACTIONS: 'true' });

  await t.test('GitHub Actions gets annotations, and no other command', () => {
    assert.deepEqual(
      commandsIn(all.output).map((line) => line.split('::')[1]),
      [
        'error file=app/a.ts,line=2,title=a.ts%3A<b>&%2C # SKIP',
        'error file=app/a.ts,line=5,title=a.ts%3Abroken',
        'warning file=app/unittest_logs/a/before.txt,title=Obsolete log',
      ],
    );
  });

  await t.test('JUnit and TAP keep names and logs as text', () => {
    const [top, , testcase, failure] = parseXml(project.read('app/r.xml'));
    assert.deepEqual([top?.attributes.tests, top?.attributes.failures, top?.attributes.errors], ['4', '1', '1']);
    assert.equal(testcase?.attributes.name, '<b>&, # SKIP');
    assert.match(failure?.text ?? '', /::error::logged[^]*\]\]>⟨0?7⟩ new/);
    const [first] = parseTap(project.read('app/r.tap'));
    assert.deepEqual([first?.ok, first?.skip, first?.name], [false, false, 'a.ts:<b>&, # SKIP']);
  });

  await t.test('a module or package writes what it returns, and cannot change the exit code', () => {
    assert.deepEqual(project.read('app/r.txt').split('\n').sort(), ['failed', 'failed', 'new', 'passed', 'total 4']);
    assert.equal(project.read('app/p.txt'), 'failed 2');
    assert.equal(all.exitCode, 1);
  });

  await t.test('verbose names the rules that changed a passing log', () => {
    assert.match(all.stdout, /^PASS {2}a.ts:dated .*\n +rules that changed its log: timestamps$/m);
  });

  await t.test('a renamed log is named, with the command that deletes the old one', () => {
    assert.match(all.stdout, /after.txt\n +looks like \S+before.txt renamed[^]*npx difflogtest prune/);
  });

  await t.test('data has stdout to itself, and --no-diff leaves it whole', async () => {
    const { stdout, stderr } = await run(['--tee', '--no-diff', ...reporters('json', 'default')], {
      GITHUB_ACTIONS: 'true',
    });
    assert.match((JSON.parse(stdout) as Report).tests[0]?.diff ?? '', /^\+.* new$/m);
    assert.match(stderr, /^a.ts:broken \| ::warning::printed/m);
    assert.equal(stderr.split('warning::printed').length, 2);
    assert.doesNotMatch(stderr, /^ +@@/m);
    assert.equal(commandsIn(stderr).length, 3);
  });

  await t.test('--update says which logs it replaced', async () => {
    assert.match((await run(['-u', 'a.ts:2'])).stdout, /^ +updated unittest_logs[^]*^1 updated in/m);
  });

  for (const [names, message] of [
    [['junti'], /Did you mean "junit"/],
    [['json', 'tap'], /json and tap both write to stdout/],
    [['./absent.ts'], /neither a file nor a package/],
    [['./empty.js'], /must have a function onTest, onEnd or both/],
    [['./throws.js'], /failed in onEnd: no luck/],
    [['./stuck.js'], /never settles/],
  ] as const) {
    await t.test(`--reporter ${names.join(' with ')} ends with code 2 and the cause`, async () => {
      const { exitCode, stderr } = await run(['--dry-run', ...reporters(...names)]);
      assert.match(stderr, message);
      assert.equal(exitCode, 2);
    });
  }
});

test('a terminal shows a progress bar below the lines, and loses it at the end', needsTerminal, async (t) => {
  const project = createProject(t, {
    'a.ts': `import { existsSync } from 'node:fs';
import { registerUnittest } from 'difflogtest';
export const broken = registerUnittest({})(() => { throw new Error('no luck'); });
export const held = registerUnittest({})(async () => {
  console.log('waiting');
  while (!existsSync('go')) await new Promise((resolve) => setTimeout(resolve, 20));
});
`,
  });
  const terminal = startInTerminal(project, ['--tee', '--workers', '2']);
  t.after(terminal.stop);
  await terminal.waitFor(/(?=[^]*a.ts:held \| waiting\n)[^]*█{15}░{15} 1\/2 \| 1 failed/);
  project.write({ go: '' });
  assert.doesNotMatch(await terminal.waitFor(/\(line 3\) threw/), /NaN/);
  assert.doesNotMatch(await terminal.waitFor(/1 new, 1 failed in [^]*Stage/), /[█░]/);
  assert.equal(await terminal.exited, 1);
  const raw = terminal.raw();
  assert.ok(raw.slice(raw.lastIndexOf('█')).includes('\x1b[0J'), JSON.stringify(raw));
});

test('JSON, TAP and JUnit give the reason for a skip', async (t) => {
  const project = createProject(t, {
    'a.ts': `import { registerUnittest } from 'difflogtest';
      export const slow = registerUnittest({}, { skip: 'needs a <GPU> # soon' })(() => 1);`,
  });
  await project.run(reporters('json=out.json', 'tap=out.tap', 'junit=out.xml'));
  const reasons = [
    JSON.parse(project.read('out.json')).tests[0].skipReason,
    parseTap(project.read('out.tap'))[0].skip,
    parseXml(project.read('out.xml')).find(({ name }) => name === 'skipped').attributes.message,
  ];
  assert.deepEqual(reasons, Array(3).fill('needs a <GPU> # soon'));
});
