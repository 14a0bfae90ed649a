// A warm thread: runs test after test, and is made clean again after each, or leaves so that Piscina starts another.
import threads from 'node:worker_threads';
import { Piscina } from 'piscina';
import { Journal } from '../journal.js';
import type { ThreadMessage, ThreadTask } from '../protocol.js';
import type { WorkerSettings } from '../run-settings.js';
import type { Channel } from './channel.js';
import { ThreadHygiene } from './thread-hygiene.js';
import { Workbench } from './workbench.js';

const { parentPort } = threads;
const exit = process.exit.bind(process);
const settings = Piscina.workerData as WorkerSettings;
let current: { channel: Channel; task: ThreadTask } | undefined;

function lacks(what: string): never {
  const to = { isolation: 'process' as const, serial: current?.task.job.serial === true, movedFor: what };
  return current ? current.channel.stop({ type: 'move', to }) : exit(0);
}

const hygiene = new ThreadHygiene(lacks);
const workbench: Workbench = new Workbench(settings, {
  cannotTake: lacks,
  builtin: (id, style) => hygiene.builtin(id, style, workbench.loader),
  importInText: () => lacks('import() in evaluated text'),
});
hygiene.rememberCleanState();

export default async function runTask(task: ThreadTask): Promise<void> {
  const journal = new Journal(task.journal);
  const channel: Channel = {
    write(frame) {
      if (frame.type !== 'clock') journal.write(frame);
      else parentPort?.postMessage({ jobId: task.job.id, minutes: frame.minutes } satisfies ThreadMessage);
    },
    stop(ending) {
      journal.write({ type: 'end', ending });
      process.removeAllListeners('exit');
      return exit(0);
    },
  };
  current = { channel, task };
  const releasePorts = hygiene.unrefPorts();
  const { ending, isQuiet } = await workbench.run(task.job, channel);
  const cleaning = hygiene.clean();
  if (!isQuiet || cleaning === 'failed') channel.stop(ending);
  workbench.forgetModules({ mayKeepNew: cleaning === 'untouched' });
  journal.write({ type: 'end', ending });
  current = undefined;
  releasePorts();
}
