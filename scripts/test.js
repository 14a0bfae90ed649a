// Runs test/**/*.test.ts, or the files whose path contains one of the arguments. Node 20 has no globs of its own.
// With --oldest-and-newest, test/e2e runs on those two versions of Node in place of the present one.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { NODES } from './nodes.js';

const root = path.resolve(import.meta.dirname, '..');
const BOTH_ENDS = '--oldest-and-newest';
const words = process.argv.slice(2);
const onBothEnds = words.includes(BOTH_ENDS);
const filters = words.filter((word) => word !== BOTH_ENDS).map((filter) => path.normalize(filter));

function testsIn(folder) {
  return readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : testsIn(file);
    return file.endsWith('.test.ts') ? [file] : [];
  });
}

const all = testsIn('test').sort();

const unmatched = filters.find((filter) => !all.some((file) => file.includes(filter)));
if (unmatched !== undefined) {
  console.error(`No test file has "${unmatched}" in its path. Give part of a path under test/, or nothing to run all.`);
  process.exit(2);
}

const files = all.filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
const reporter = new URL('test-reporter.js', import.meta.url);
const inFolder = (name) => (file) => file.startsWith(path.join('test', name) + path.sep);

function succeeds(execPath, args) {
  // A test that starts `node` by name must get the same version.
  const pathKey = Object.keys(process.env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const env = { ...process.env, [pathKey]: path.dirname(execPath) + path.delimiter + process.env[pathKey] };
  const { status, error } = spawnSync(execPath, args, { cwd: root, env, stdio: 'inherit' });
  if (error) console.error(error.message);
  return status === 0;
}

function passes({ title, execPath, chosen }) {
  if (chosen.length === 0) return true;
  if (title) console.log(`\n${title}`);
  const flags = ['--import', 'tsx', '--test', '--test-concurrency=3', `--test-reporter=${reporter.href}`];
  return succeeds(execPath, [...flags, ...chosen]);
}

const needsNodes = onBothEnds || files.some(inFolder('nodes'));
if (needsNodes && !succeeds(process.execPath, ['scripts/install.js', 'test/nodes'])) process.exit(2);

const endToEnd = onBothEnds ? files.filter(inFolder('e2e')) : [];
const batches = [
  { execPath: process.execPath, chosen: files.filter((file) => !endToEnd.includes(file)) },
  ...[NODES[0], NODES.at(-1)].map(({ major, execPath }) => ({
    title: `test/e2e on Node ${major}`,
    execPath,
    chosen: endToEnd,
  })),
];
// Every batch runs, so that a failure shows whether it belongs to one version.
process.exitCode = batches.map(passes).includes(false) ? 1 : 0;
