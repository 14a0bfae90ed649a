// What must work wherever a package manager puts the packages.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { installedAt, type Report } from '../project.js';
import { MANAGERS, succeeds, type Installed } from './managers.js';

/** CommonJS with a peer dependency, and ES modules, in the versions of the tests' lock file. */
const VERSIONS = Object.fromEntries(
  ['nanoid', 'react', 'react-dom'].map((name) => {
    const manifest = readFileSync(path.join(installedAt(name), 'package.json'), 'utf8');
    return [name, (JSON.parse(manifest) as { version: string }).version];
  }),
);

export const PACKAGES = Object.entries(VERSIONS).map(([name, version]) => `${name}@${version}`);

const APP = `
  import { execFileSync } from 'node:child_process';
  import { getLogger, registerUnittest } from 'difflogtest';
  import { nanoid } from 'nanoid';
  import { createElement, useState } from 'react';
  import { renderToString } from 'react-dom/server';

  const Count = () => createElement('b', null, useState(3)[0]);
  const use = (): string => renderToString(createElement(Count)) + nanoid().length;
  export const inThread = registerUnittest()(() => getLogger().info(use()));
  export const inProcess = registerUnittest({}, { isolation: 'process' })(() => getLogger().info(use()));
  export const inChild = registerUnittest()(() => execFileSync(process.execPath, ['child.ts'], { encoding: 'utf8' }));
  export const place = registerUnittest()(() => /[^/\\\\]*.node_modules.react.index.js$/.exec(require.resolve('react'))?.[0]);
`;

export async function usePackages(project: Installed, manager: 'pnpm' | 'yarn', launcher: string): Promise<void> {
  const [program = '', ...first] = MANAGERS[manager].command;
  const run = (args: string[], env = {}) =>
    project.exec(program, [...first, ...launcher.split(' ').slice(1), 'difflogtest', ...args], {
      env: { ...project.env, ...env },
    });
  project.write({
    'app.ts': APP,
    'child.ts': `import { nanoid } from 'nanoid';\nconsole.log('length', nanoid().length as number);`,
  });

  const firstRun = run(['--reporter', 'json']);
  await succeeds(firstRun);
  const { tests } = JSON.parse((await firstRun).stdout) as Report;
  assert.deepEqual(tests.map(({ name, isolation, status }) => `${name} ${isolation} ${status}`).sort(), [
    'inChild thread new',
    'inProcess process new',
    'inThread thread new',
    'place thread new',
  ]);
  assert.match(project.read('unittest_logs/app/inThread.txt'), /^\[INFO\] <b>3<\/b>21$/m);
  assert.match(project.read('unittest_logs/app/inProcess.txt'), /^\[INFO\] <b>3<\/b>21$/m);
  assert.match(project.read('unittest_logs/app/inChild.txt'), /length 21/);
  const { dependencies } = JSON.parse(project.read('unittest_logs/environment.json')) as { dependencies: object };
  assert.deepEqual(dependencies, { ...dependencies, ...VERSIONS });

  project.git('add', 'unittest_logs');
  project.write({ 'app.ts': APP.replace('useState(3)', 'useState(4)') });
  // As under `node --watch`, which has the loaders send messages of their own to a parent process.
  const edited = await run(['--coverage'], { WATCH_REPORT_DEPENDENCIES: '1' });
  assert.equal(edited.exitCode, 1, edited.all);
  assert.match(edited.stdout, /\+ \[INFO\] <b>4<\/b>21/);
  assert.match(edited.stdout, /^ app\.ts +\| +100 /m);
  assert.ok(edited.stdout.includes(`Accept: ${launcher} difflogtest accept`), edited.stdout);
}
