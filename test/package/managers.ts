// Real package managers, which install into empty projects outside the checkout.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import type { TestContext } from 'node:test';
import { execa } from 'execa';
import { checkout, createProject, installedAt } from '../project.js';

/** They get the caller's own environment, which says where caches and the registry are. */
const callersEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(?:GIT_|npm_config_(?:loglevel|user_agent)$|NODE_TEST_)/i.test(name),
  ),
);

export const MANAGERS = {
  npm: { command: ['npm'], add: ['install', '--prefer-offline', '--no-audit', '--no-fund'] },
  pnpm: {
    command: [process.execPath, path.join(installedAt('pnpm'), 'bin/pnpm.cjs')],
    add: ['add', '--prefer-offline'],
  },
  yarn: { command: [process.execPath, path.join(installedAt('@yarnpkg/cli-dist'), 'bin/yarn.js')], add: ['add'] },
};

type Manager = keyof typeof MANAGERS;

export function manage(manager: Manager, cwd: string, ...args: string[]) {
  const [program = '', ...first] = MANAGERS[manager].command;
  const options = { cwd, env: callersEnvironment, extendEnv: false, all: true, timeout: 600_000 } as const;
  return execa(program, [...first, ...args], options);
}

/** Yarn does not read npm's settings. In CI it would also refuse to write a lock file. */
function yarnSettings(): string {
  const npmRegistryServer = execFileSync('npm config get registry', {
    cwd: checkout,
    shell: true,
    encoding: 'utf8',
  }).trim();
  return JSON.stringify({
    npmRegistryServer,
    unsafeHttpWhitelist: [new URL(npmRegistryServer).hostname],
    enableTelemetry: false,
    enableImmutableInstalls: false,
    enableScripts: false,
    nodeLinker: 'pnp',
  });
}

export async function installInEmptyProject(t: TestContext, manager: Manager, manifest: object, ...args: string[]) {
  const project = createProject(t, { 'package.json': JSON.stringify(manifest) });
  project.remove('node_modules');
  if (manager === 'yarn') project.write({ '.yarnrc.yml': yarnSettings(), '.gitignore': '.yarn\n.pnp.*\n' });
  const { all } = await manage(manager, project.root, ...MANAGERS[manager].add, ...args);
  const options = { cwd: project.root, env: project.env, extendEnv: false, all: true, timeout: 180_000 } as const;
  const exec = execa({ ...options, preferLocal: true, localDir: project.root, reject: false });
  return { ...project, installOutput: all, exec };
}

export type Installed = Awaited<ReturnType<typeof installInEmptyProject>>;

export async function succeeds(command: PromiseLike<{ exitCode?: number; all?: unknown; message?: string }>) {
  const { exitCode, all, message } = await command;
  assert.equal(exitCode, 0, message);
  return String(all);
}
