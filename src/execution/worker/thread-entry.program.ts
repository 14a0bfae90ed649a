// What Piscina loads in each thread.
import { workerData } from 'node:worker_threads';
import { loadOwnProgram } from '../../loader/own-program.js';
import type { ThreadTask } from '../batch.js';
import { tuneEngine } from '../engine-flags.js';
import type { HostSettings } from '../worker-settings.js';
import type * as Thread from './thread.js';

const { exports, keepBytecode } = loadOwnProgram<typeof Thread>('thread');

// Bytecode is stored after the first test, which compiles most of it, and before V8's flags change. Coverage alters it.
let isKeeping = keepBytecode !== undefined && !(workerData as HostSettings).coverage;
if (!isKeeping) tuneEngine();

function afterTest(): void {
  if (!isKeeping) return;
  isKeeping = false;
  keepBytecode?.();
  tuneEngine();
}

export default (task: ThreadTask): Promise<void> => exports.runBatch(task, afterTest);
