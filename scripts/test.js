// Runs test/**/*.test.ts, or the files whose path contains one of the arguments. Node 20 has no globs of its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';

const root = path.resolve(import.meta.dirname, '..');
const filters = process.argv.slice(2).map((filter) => path.normalize(filter));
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
const { status } = spawnSync(
  process.execPath,
  ['--import', 'tsx', '--test', '--test-concurrency=2', `--test-reporter=${reporter.href}`, ...files],
  { cwd: root, stdio: 'inherit' },
);
process.exitCode = status ?? 1;
