// Runs test/**/*.test.ts, or the files whose path contains one of the arguments. Node 20 has no globs of its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';

const root = path.resolve(import.meta.dirname, '..');
const filters = process.argv.slice(2).map((filter) => path.normalize(filter));
const all = readdirSync(path.join(root, 'test'), { recursive: true })
  .filter((file) => file.endsWith('.test.ts'))
  .map((file) => path.join('test', file))
  .sort();

const unmatched = filters.find((filter) => !all.some((file) => file.includes(filter)));
if (unmatched !== undefined) {
  console.error(`No test file has "${unmatched}" in its path. Give part of a path under test/, or nothing to run all.`);
  process.exit(2);
}

const files = all.filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
const reporter = new URL('test-reporter.js', import.meta.url);
const { status } = spawnSync(
  process.execPath,
  ['--import', 'tsx', '--test', '--test-concurrency=2', `--test-reporter=${reporter.href}`, ...files],
  { cwd: root, stdio: 'inherit' },
);
process.exitCode = status ?? 1;
