import { spawn } from 'node:child_process';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { serialize } from 'node:v8';
import { VM_MODULES_FLAG } from '../../loader/import-in-text.js';
import { decodeFrames } from '../frames.js';
import { FRAME_DESCRIPTOR, TASK_DESCRIPTOR, type ProcessTask } from '../protocol.js';
import type { HostSettings } from '../worker-settings.js';
import { POLL_MS, POLLS_TO_LEAVE, type Attempt } from './attempt.js';

const KEPT_OUTPUT = 2 ** 20;
/** How long to wait for a dead process's pipes, which a process that it started may hold open. */
const PIPE_PATIENCE_MS = 200;

function readFrames(stream: Readable, attempt: Attempt): void {
  let chunks: Buffer[] = [];
  let missing = 0;
  stream.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    if ((missing -= chunk.length) > 0) return;
    const bytes = Buffer.concat(chunks);
    const { used, needed } = decodeFrames(bytes, attempt.take);
    chunks = [bytes.subarray(used)];
    missing = used + needed - bytes.length;
  });
}

/** Runs one test in a new process. That stays in the host's process group, so it ends when the host does. */
export function runInProcess(attempt: Attempt, settings: HostSettings, gpu: string | undefined): Promise<Attempt> {
  const child = spawn(process.execPath, [VM_MODULES_FLAG, path.join(import.meta.dirname, 'process.cjs')], {
    env: gpu === undefined ? process.env : { ...process.env, CUDA_VISIBLE_DEVICES: gpu },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe'],
    windowsHide: true,
  });
  let pollsSinceEnd = 0;
  const poll = setInterval(() => {
    const isLate = !settings.inspectBrk && attempt.timeOut();
    if (isLate || (attempt.ending && ++pollsSinceEnd > POLLS_TO_LEAVE)) child.kill('SIGKILL');
  }, POLL_MS);
  // A process that dies before it has read its task is reported below.
  (child.stdio[TASK_DESCRIPTOR] as Writable)
    .on('error', () => undefined)
    .end(serialize({ job: attempt.job, settings } satisfies ProcessTask));
  readFrames(child.stdio[FRAME_DESCRIPTOR] as Readable, attempt);

  // Only native code and other programs write here: the test's own output comes in frames.
  let room = KEPT_OUTPUT;
  let isOutOfMemory = false;
  for (const stream of [child.stdout, child.stderr] as Readable[]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      isOutOfMemory ||= text.includes('heap out of memory');
      if ((room -= text.length) > 0) attempt.take({ type: 'console', value: 0, text });
    });
  }

  return new Promise((resolve) => {
    const end = (how: string) => {
      attempt.ending ??= {
        type: 'failed',
        reason: 'crashed',
        error: `The test's process ${how} before the test's end.`,
      };
      clearInterval(poll);
      resolve(attempt);
    };
    child.on('error', (error) => end(`failed (${error.message})`));
    child.on('exit', () => {
      // The immediate comes after one more read of the pipes, however late the timer was.
      const timer = setTimeout(
        () => setImmediate(() => child.stdio.forEach((pipe) => pipe?.destroy())),
        PIPE_PATIENCE_MS,
      );
      child.on('close', (code, signal) => {
        clearTimeout(timer);
        end(isOutOfMemory ? 'ran out of memory' : signal ? `was ended by ${signal}` : `exited with code ${code}`);
      });
    });
  });
}
