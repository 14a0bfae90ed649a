// Starts the host. The command does so before it loads the runner, so that the two processes start side by side.
import { fork, type ChildProcess } from 'node:child_process';
import path from 'node:path';
import { killTree, LEADS_GROUP } from './process-tree.js';
import { testEnvironment, type EnvironmentSettings } from './test-environment.js';

/** Gives the host that was started early, if it is the one that these settings would start. Otherwise ends it. */
export type ClaimHost = (settings: EnvironmentSettings) => ChildProcess | undefined;

/** The options' defaults. A run with others starts another host. */
const USUAL = { timezone: 'UTC', locale: 'en-US', cudaDeterministic: true };
const UNCLAIMED_MS = 5000;

const launchOf = (settings: EnvironmentSettings) => ({
  cwd: settings.root,
  env: testEnvironment(settings),
  execPath: settings.variation?.node,
});

/** What a host that started now would inherit. A config file can change it. */
const heritageOf = (settings: EnvironmentSettings) => JSON.stringify([launchOf(settings), process.umask()]);

// Not through execa: every run waits for this process, so it starts before anything else is loaded.
export function forkHost(settings: EnvironmentSettings): ChildProcess {
  return fork(path.join(import.meta.dirname, 'host.cjs'), {
    ...launchOf(settings),
    execArgv: [],
    detached: LEADS_GROUP,
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
}

/** Until it is claimed, the host runs no test and does not keep this process alive. */
export function forkHostEarly(): ClaimHost | undefined {
  let child: ChildProcess, launch: string;
  try {
    const guess = { root: process.cwd(), ...USUAL };
    launch = heritageOf(guess);
    child = forkHost(guess).on('error', () => undefined);
  } catch {
    // The run meets the same fault, and reports it.
    return undefined;
  }
  const holds = [child, child.channel, child.stderr] as (Pick<ChildProcess, 'ref' | 'unref'> | undefined)[];
  for (const hold of holds) hold?.unref();
  let isWaiting = true;
  const discard = () => {
    if (isWaiting && child.connected) killTree(child);
    isWaiting = false;
  };
  process.once('exit', discard);
  setTimeout(discard, UNCLAIMED_MS).unref();

  return (settings) => {
    const isAlive = child.pid !== undefined && child.connected && (child.exitCode ?? child.signalCode) === null;
    if (!isWaiting || !isAlive || heritageOf(settings) !== launch) return void discard();
    isWaiting = false;
    for (const hold of holds) hold?.ref();
    return child;
  };
}
