// Installs a folder's locked packages, if they are missing or stale: `node scripts/install.js [subfolder]`.
// It runs before anything is installed, so it may import only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

const folder = path.resolve(import.meta.dirname, '..', process.argv[2] ?? '.');
const lockFile = path.join(folder, 'package-lock.json');
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function isInstalled([location, { version, optional }]) {
  if (location === '') return true;
  const manifest = path.join(folder, location, 'package.json');
  // Optional packages are mostly binaries for other systems.
  return existsSync(manifest) ? readJson(manifest).version === version : optional === true;
}

function npm(command, cwd, variables = {}) {
  // On Windows npm is a batch file, which needs a shell. `npm run -s` would otherwise silence its errors.
  const { status } = spawnSync(`npm ${command} --loglevel=error`, {
    cwd,
    env: { ...process.env, ...variables },
    shell: true,
    stdio: ['ignore', process.stderr, process.stderr],
  });
  if (status !== 0) process.exit(status ?? 1);
}

// An addon that was built for another version of Node exists, but does not load.
const opensDatabase = (sqlite) =>
  spawnSync(process.execPath, ['-e', "new (require('./'))(':memory:')"], { cwd: sqlite }).status === 0;

if (!existsSync(lockFile)) {
  console.error(`There is no ${lockFile}. Name a folder of this repository that has a lock file.`);
  process.exit(2);
}

// npm writes this file last, so an interrupted install has none.
const finished = existsSync(path.join(folder, 'node_modules', '.package-lock.json'));

if (!finished || !Object.entries(readJson(lockFile).packages).every(isInstalled)) {
  console.error(`Installing packages in ${folder}`);
  npm('ci --include=dev --prefer-offline --no-audit --no-fund', folder);
}

// The tests' packages are installed without their scripts. Optimised, SQLite would take minutes to compile.
const sqlite = path.join(folder, 'node_modules', 'better-sqlite3');
if (existsSync(sqlite) && !opensDatabase(sqlite)) {
  console.error('Compiling better-sqlite3, which needs Python, make and a C++ compiler');
  npm('run build-release', sqlite, { CFLAGS: '-O0', CXXFLAGS: '-O0', JOBS: 'max' });
}
