import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { assertAccessible, closeBrowser, openPage, skip } from '../web/browser.js';
import { createProject } from '../project.js';

const source = (n: number) => ({
  'a.js': `import { attach, attachPath, registerUnittest } from 'difflogtest';
import { PNG } from 'pngjs';
const png = new PNG({ width: 200, height: 100 });
png.data.fill(200).fill(90, 0, ${n} * 8000);
export const made = registerUnittest()(() => {
  attach('chart.png', PNG.sync.write(png));
  attach('near.png', PNG.sync.write(png), { maxDifferentPixels: 2000 });
  attach('data.bin', Buffer.from([0, 13, 10, ${n}]));
  attach('v${n}.txt', '');
  attach('page.svg', '<svg xmlns="http://www.w3.org/2000/svg"><script>throw ${n}</script></svg>\\r\\n' + process.cwd());
  attachPath('.gitignore', '.gitignore');
});`,
});
const FILES = 'unittest_logs/a/made.files';
const packages = ['pngjs'];

test('files survive git, and are judged, rejected, accepted, merged and pruned with their log', async (t) => {
  const rules = {
    '.gitignore': 'node_modules\n*.png\n',
    '.gitattributes': 'unittest_logs/** text eol=lf\n*.bin filter=lfs\n',
  };
  const project = createProject(t, { ...source(1), ...rules }, { packages });
  const says = async (args: string[], code: number, pattern = /./) => {
    const { exitCode, output } = await project.run(args);
    assert.equal(exitCode, code, output);
    assert.match(output, pattern);
  };
  project.git('lfs', 'install', '--local');
  project.git('config', 'core.autocrlf', 'true');
  await says([], 0, /\[FILE\] chart.png/);
  project.git('add', '.');
  project.git('commit', '-qm', 'Add');
  project.remove('unittest_logs');
  project.git('checkout', 'unittest_logs');
  assert.match(project.read(`${FILES}/page.svg`), /\r\n<ROOT>$/);
  assert.equal(project.read(`${FILES}/data.bin`), '\0\r\n\x01');

  project.write(source(2));
  await says(
    [],
    1,
    /chart.png differs in 2,000 of 20,000 pixels\s+File data.bin differs from offset 3.*\s+File v1.txt is missing/,
  );
  await says(['reject'], 0);
  assert.equal(project.git('status', '--porcelain', '--ignored', 'unittest_logs'), '');
  await says(
    ['--shard', '1/1', '--isolation', 'process', '--reporter', 'json=../shard.json', '--reporter', 'default'],
    1,
  );
  await says(['merge', '../shard.json'], 1, /File page.svg differs/);
  await says(['accept'], 0);
  assert.deepEqual(project.git('ls-files', `${FILES}/v*`), `${FILES}/v2.txt\n`);
  project.write({ [`${FILES}/v2.txt`]: 'mine' });
  await says(['--ci'], 0, /edited by hand/);
  assert.equal(project.read(`${FILES}.orig/v2.txt`), 'mine');
  project.remove('a.js');
  await says(['prune'], 0, /1 obsolete log/);
  assert.deepEqual([project.exists(FILES), project.git('ls-files', FILES)], [false, '']);
});

test('without git a changed file waits beside its baseline, and the report shows it', { skip }, async (t) => {
  t.after(closeBrowser);
  const bad = Object.entries({
    up: "attach('../x', '')",
    twin: "attach('a', ''), attach('A/b', '')",
    big: "attach('x', Buffer.alloc(2 ** 21))",
  });
  const project = createProject(t, source(1), { packages, git: false });
  await project.run();
  const tests = bad.map(([name, call]) => `export const ${name} = registerUnittest()(() => (${call}));`);
  project.write({ 'a.js': source(2)['a.js'] + tests.join('\n') });
  const { output } = await project.run(['--max-log-mib', '1', '--reporter', 'default', '--reporter', 'html=r.html']);
  for (const message of [/must stay inside/, /cannot keep it beside "a"/, /files are larger than maxLogMib/])
    assert.match(output, message);
  assert.deepEqual(
    ['', '.new'].map((end) => project.read(`${FILES}${end}/data.bin`).at(-1)),
    ['\x01', '\x02'],
  );
  const page = await openPage(t, pathToFileURL(`${project.root}/r.html`).href);
  await page.getByText('made', { exact: true }).first().click();
  await page.getByAltText('Changed pixels: chart.png').scrollIntoViewIfNeeded();
  await page.getByRole('slider').first().fill('20');
  assert.match((await page.getByAltText('Old, on the left').first().getAttribute('style')) ?? '', /80%/);
  await assertAccessible(page, 'files');
});
