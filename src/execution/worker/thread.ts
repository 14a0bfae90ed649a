// A warm thread: runs test after test, and is made clean again after each, or leaves so that Piscina starts another.
import { parentPort, workerData } from 'node:worker_threads';
import { createCompiler } from '../../loader/compiler.js';
import { takeJob, type ThreadTask } from '../batch.js';
import { HEAVY_FLAGS, tuneEngine } from '../engine-flags.js';
import { Journal } from '../journal.js';
import type { Job } from '../protocol.js';
import type { HostSettings } from '../worker-settings.js';
import { guardModuleClass } from './builtins.js';
import { Channel } from './channel.js';
import { SharedPackages } from './shared-packages.js';
import { ThreadHygiene } from './thread-hygiene.js';
import { Workbench } from './workbench.js';

/** In characters of code. */
const LARGE_PACKAGES = 1_000_000;

const exit = process.exit.bind(process);
const tellHost = parentPort?.postMessage.bind(parentPort);
const settings = workerData as HostSettings;
let current: Channel | undefined;
let isHeavy = false;

function lacks(what: string): never {
  const to = { isolation: 'process' as const, serial: current?.job.serial === true, movedFor: what };
  return current ? current.stop({ type: 'move', to }) : exit(0);
}

const hygiene = new ThreadHygiene(lacks);
const workbench: Workbench = new Workbench(
  settings,
  {
    cannotTake: lacks,
    skipsUnused: true,
    compiler: createCompiler(settings.root, (line) => tellHost?.(line, [line.port])),
    builtin: (id, style) => hygiene.builtin(id, style, workbench.loader),
  },
  new SharedPackages(settings.sharedPackages, () => hygiene.changes()),
  (object) => hygiene.keepClean(object),
);
guardModuleClass(workbench.loader, lacks);
hygiene.rememberCleanState();

async function runJob(job: Job, journal: Journal): Promise<void> {
  const channel = (current = new Channel(job, (frame) => journal.write(frame)));
  const { ending, isQuiet } = await workbench.run(job, channel);
  const cleaning = hygiene.clean();
  if (!isQuiet || cleaning === 'failed') channel.stop(ending);
  workbench.forgetModules({ mayKeepNew: cleaning === 'properties' });
  channel.end(ending);
  current = undefined;
}

export async function runBatch(task: ThreadTask, afterTest: () => void): Promise<void> {
  const journal = new Journal(task.journal);
  workbench.inputs.forgetReported();
  const releasePorts = hygiene.unrefPorts();
  for (let job; (job = takeJob(task.batch));) {
    await runJob(job, journal);
    afterTest();
    const hasDom = job.tests[0].literals?.dom ?? settings.dom;
    if (!isHeavy && (hasDom || workbench.loader.units.packageSize > LARGE_PACKAGES)) {
      isHeavy = true;
      tuneEngine(HEAVY_FLAGS);
    }
    if (!journal.moveOn()) break;
  }
  releasePorts();
}
