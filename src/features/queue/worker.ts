import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { currentEnvironment } from '../../baselines/environment.js';
import { withGlobalSetup } from '../../config/global-setup.js';
import type { Project } from '../../config/load-project.js';
import { startExecutor } from '../../execution/local-executor.js';
import { forAnotherMachine } from '../../execution/outcome-schema.js';
import { testKeyOf } from '../../model/test.js';
import { UserError } from '../../model/user-error.js';
import { printable } from '../../reporters/printable.js';
import type { Feature } from '../../run/feature.js';
import { findTests } from '../../run/find-tests.js';
import { runSettingsOf } from '../../run/run-settings.js';
import { Connection } from './connection.js';
import { identityOf, refusalOf, type Identity } from './identity.js';
import { JobTaker, type Means } from './job-taker.js';
import { AttemptKeys, expireStrays, prefixOf } from './keys.js';
import { BEAT_MS, readRun, type RunState } from './lease.js';
import { loadLibraries } from './libraries.js';
import { queueOptionsOf } from './queue-options.js';

const LOOK_MS = 100;
const PRESENT_MS = 3000;
/** How long a coordinator may be silent: `queueTimeout`, within these bounds. */
const PATIENCE_SECONDS = { least: 3, most: 60 };

interface Shift {
  connection: Connection;
  runId: string;
  timeout: number;
  signal: AbortSignal;
}

function say(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

/** Gives nothing if the run is over. */
async function awaitRun({ connection, runId, timeout, signal }: Shift): Promise<RunState['holder']> {
  const look = () => readRun(connection.redis, prefixOf(runId));
  const first = await look();
  say(`Waiting for the run "${runId}" at ${connection.name}.`);
  for (let waited = 0; waited < timeout * 1000; waited += LOOK_MS) {
    await sleep(LOOK_MS, undefined, { signal });
    const { holder, pulse, ended } = await look();
    // What was there from the start, a lease or an end, may be an earlier attempt's.
    if (holder && pulse !== first.pulse) return holder;
    if (ended && ended !== first.ended) return undefined;
  }
  if (first.ended) return undefined;
  throw new UserError(
    `No coordinator has started "${runId}" within ${timeout} s. Check --run-id, or raise --queue-timeout.`,
  );
}

async function awaitEnd({ connection: { redis }, runId, timeout, signal }: Shift, keys: AttemptKeys): Promise<void> {
  const patience = Math.min(Math.max(timeout, PATIENCE_SECONDS.least), PATIENCE_SECONDS.most);
  let lastPulse: string | undefined;
  for (let silent = 0; silent < patience * 1000; silent += BEAT_MS) {
    const [{ holder, pulse, ended }] = await Promise.all([
      readRun(redis, keys.prefix),
      redis.set(keys.of('worker'), '', 'PX', PRESENT_MS),
      keys.renew(),
    ]);
    if (ended === keys.attempt) return;
    if (holder && holder.attempt !== keys.attempt) break;
    if (pulse && pulse !== lastPulse) [lastPulse, silent] = [pulse, 0];
    await sleep(BEAT_MS, undefined, { signal });
  }
  throw new UserError(`The coordinator of "${runId}" has gone without ending the run. See its output for the cause.`);
}

async function serve(shift: Shift, identity: Identity, means: Means, stopped: Promise<never>): Promise<void> {
  const { connection, runId } = shift;
  const { redis } = connection;
  const unlessStopped = <Value>(work: Promise<Value>) => Promise.race([stopped, connection.guard(work)]);
  await unlessStopped(connection.checkRights(prefixOf(runId)));
  const run = await unlessStopped(awaitRun(shift));
  if (!run) return say(`The run "${runId}" has already ended.`);
  const keys = new AttemptKeys(redis, prefixOf(runId), run.attempt);
  const refusal = refusalOf(identity, run.identity);
  if (refusal) {
    const told = `The worker ${hostname()}:${process.pid} refuses the run: ${refusal}`;
    await unlessStopped(Promise.all([redis.rpush(keys.of('refusals'), told), keys.renew()]));
    throw new UserError(`This worker refuses the run: ${refusal}`);
  }
  const taker = new JobTaker(connection, keys, means);
  try {
    await unlessStopped(awaitEnd(shift, keys));
    say(`The run "${runId}" has ended. Jobs done here: ${taker.done}.`);
  } finally {
    const stopping = Promise.allSettled([taker.stop()]);
    await connection.close(async () => {
      await stopping;
      await taker.giveBack();
      await keys.renew();
      await expireStrays(redis, keys.prefix);
    });
  }
}

/** Runs a queue's jobs on this machine until the run ends. It reads no baseline and writes no log. */
export async function work(project: Project, features: Feature[], signal: AbortSignal): Promise<void> {
  const { root, options } = project;
  const { url, runId, timeout } = queueOptionsOf(project);
  const libraries = loadLibraries(root);
  const settings = await runSettingsOf(project);
  const environment = currentEnvironment(root);
  // Before the set-up, as on the coordinator, so that what a set-up generates does not count as a difference.
  const found = await findTests(project, features);
  const identity = identityOf(project, found);
  const tests = new Map(found.tests.map((test) => [testKeyOf(test), test]));

  await withGlobalSetup(project, async () => {
    signal.throwIfAborted();
    const connection = new Connection(libraries, url, timeout);
    // The pool starts before the coordinator says whether it wants traces, so they are always sent.
    const executor = startExecutor({ ...settings, worker: { ...settings.worker, showExceptions: true } });
    let stop: (reason: unknown) => void = () => undefined;
    const stopped = new Promise<never>((_, reject) => (stop = reject));
    signal.addEventListener('abort', () => stop(signal.reason));
    const run: Means['run'] = (chosen, format) =>
      new Promise((resolve) => {
        executor.execute(chosen, format).then((outcomes) => {
          // What an interrupt did to a test is no result.
          if (!signal.aborted) resolve({ outcomes: outcomes.map(forAnotherMachine), environment });
        }, stop);
      });
    const slots = settings.worker.gpus.length || options.workers;
    try {
      await serve({ connection, runId, timeout, signal }, identity, { libraries, slots, tests, run }, stopped);
    } finally {
      await Promise.all([connection.close(), executor.close()]);
    }
  });
}
