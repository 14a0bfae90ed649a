import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { currentEnvironment } from '../../baselines/environment.js';
import { likelyLogFormat } from '../../baselines/format-record.js';
import type { Project } from '../../config/load-project.js';
import { discover } from '../../discovery/discover.js';
import { startExecutor } from '../../execution/local-executor.js';
import type { RunSettings } from '../../execution/run-settings.js';
import { printable } from '../../reporters/printable.js';
import { withGlobalSetup } from '../../config/global-setup.js';
import { runSettingsOf } from '../../run/run-settings.js';
import type { LogFormat } from '../../log/log-format.js';
import { UserError } from '../../model/user-error.js';
import { Connection } from './connection.js';
import { announcedFormatOf, identityOf, refusalOf, type Identity } from './identity.js';
import { JobTaker, type Means } from './job-taker.js';
import { testFinder } from './job-tests.js';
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

async function serve(
  shift: Shift,
  identity: Identity,
  meansIn: (format: LogFormat) => Promise<Means>,
  stopped: Promise<never>,
): Promise<void> {
  const { connection, runId } = shift;
  const { redis } = connection;
  const unlessStopped = <Value>(work: Promise<Value>) => Promise.race([stopped, connection.guard(work)]);
  const run = await unlessStopped(awaitRun(shift));
  if (!run) return say(`The run "${runId}" has already ended.`);
  const keys = new AttemptKeys(redis, prefixOf(runId), run.attempt);
  const refusal = refusalOf(identity, run.identity);
  if (refusal) {
    const told = `The worker ${hostname()}:${process.pid} refuses the run: ${refusal}`;
    await unlessStopped(Promise.all([redis.rpush(keys.of('refusals'), told), keys.renew()]));
    throw new UserError(`This worker refuses the run: ${refusal}`);
  }
  const taker = new JobTaker(redis, keys, await meansIn(announcedFormatOf(run.identity)));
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
export async function work(project: Project, signal: AbortSignal): Promise<void> {
  const { root, options } = project;
  const { url, runId, timeout } = queueOptionsOf(project);
  const libraries = loadLibraries(root);
  const settings = await runSettingsOf(project, likelyLogFormat(project));
  const environment = currentEnvironment(root);
  // Before the set-up, as on the coordinator, so that what a set-up generates does not count as a difference.
  const discovery = await discover({ root, skipDirs: options.skipDirs });
  const identity = identityOf(project, discovery);
  const testOf = testFinder(project, discovery);

  await withGlobalSetup(project, async () => {
    signal.throwIfAborted();
    const connection = new Connection(libraries, url, timeout);
    // The pool starts before the coordinator says whether it wants traces, so they are always sent.
    const start = (own: RunSettings) => startExecutor({ ...own, worker: { ...own.worker, showExceptions: true } });
    let executor = start(settings);
    let stop: (reason: unknown) => void = () => undefined;
    const stopped = new Promise<never>((_, reject) => (stop = reject));
    signal.addEventListener('abort', () => stop(signal.reason));
    const run: Means['run'] = (test) =>
      new Promise((resolve) => {
        executor.execute(test).then((outcome) => {
          // What an interrupt did to a test is no result.
          if (!signal.aborted) resolve({ outcome: { ...outcome, inputs: undefined }, environment });
        }, stop);
      });
    const slots = settings.worker.gpus.length || options.workers;
    const meansIn = async (format: LogFormat): Promise<Means> => {
      if (format.version !== settings.worker.format.version) {
        await executor.close();
        executor = start(await runSettingsOf(project, format));
      }
      return { libraries, slots, testOf, run };
    };
    try {
      await serve({ connection, runId, timeout, signal }, identity, meansIn, stopped);
    } finally {
      await Promise.all([connection.close(), executor.close()]);
    }
  });
}
