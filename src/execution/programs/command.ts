// Runs one program, and logs what it did.
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import path from 'node:path';
import type * as Execa from 'execa';
import { wrap } from '../../controls/intercept.js';
import { tooLong } from '../../log/limit.js';
import { keyOf } from '../../model/inputs.js';
import type { Slot, CommandResult } from '../../runtime/session.js';
import { isGroupAlive, LEADS_GROUP } from '../process-tree.js';
import { pidFileOf } from '../scratch.js';
import { kindAt, type Call } from './call.js';
import { quoted, withContent } from './entries.js';
import type { Owner } from './open-programs.js';
import { prepareScript } from './script.js';
import type { Workspace } from './workspace.js';

/** It may read anything. The files that it names are noted too, so that watch mode follows them. */
function noteOtherProgram({ inputs }: Owner, { file, args, cwd }: Call, folder: string): void {
  inputs.noteAnything();
  for (const named of [file, ...args].map((word) => path.resolve(cwd, word)))
    if (!named.startsWith(folder) && inputs.unseen(() => kindAt(named)) === 'file') inputs.note(keyOf('read', named));
}

/** It draws a random number as it loads, which must not come from the test's sequence. */
function loadExeca(): typeof Execa {
  const undo = wrap(Math, 'random', () => 0);
  try {
    return createRequire(import.meta.filename)('#lib/execa') as typeof Execa;
  } finally {
    undo?.();
  }
}

function start({ settings }: Owner, file: string, args: string[], { cwd, env, input }: Call) {
  return loadExeca().execa(file, args, {
    cwd,
    env,
    extendEnv: false,
    // The project's tools are found whether or not npm started the run.
    preferLocal: true,
    localDir: settings.root,
    ...(input === undefined ? { stdin: 'ignore' } : { input }),
    encoding: 'buffer',
    stripFinalNewline: false,
    maxBuffer: Math.ceil(settings.maxLogMib * 2 ** 20),
    reject: false,
    detached: LEADS_GROUP,
    cleanup: false,
  });
}

function notStarted({ words: [name = ''], file }: Call, code: string | undefined, cause?: string): Error {
  const isPath = path.isAbsolute(file);
  if (code === 'ENOENT' && !isPath) {
    const remedy = /\s/.test(name)
      ? 'There is no shell: give its arguments as a list.'
      : 'Install it, or give its path.';
    return new Error(`The program ${quoted(name)} was not found on the PATH. ${remedy}`);
  }
  const why = { ENOENT: 'the interpreter on its #! line was not found', EACCES: 'it is not executable' }[code ?? ''];
  return new Error(`The program ${quoted(name)} could not be started: ${why ?? cause}.`);
}

async function run(test: Owner, call: Call, folder: string, slot?: Slot): Promise<CommandResult> {
  const script = call.isScript ? prepareScript(test, call, folder) : undefined;
  if (!script) noteOtherProgram(test, call, folder);
  const child = test.inputs.unseen(() => start(test, script?.node ?? call.file, script?.args ?? call.args, call));
  const { pid } = child;
  if (pid === undefined) {
    test.inputs.noteAnything();
    const { code, originalMessage } = await child;
    throw notStarted(call, code, originalMessage);
  }
  writeFileSync(pidFileOf(folder, pid), '');
  const { signal, isMaxBuffer, ...result } = await child;
  // What it has left in the background lives until the test ends. Otherwise its id is free for another process.
  if (!isGroupAlive(pid)) rmSync(pidFileOf(folder, pid), { force: true });
  script?.takeReport();

  const [stdout, stderr] = [Buffer.from(result.stdout), Buffer.from(result.stderr)];
  const exitCode = signal ? 128 + constants.signals[signal] : (result.exitCode ?? 0);
  slot?.fill(() => {
    if (isMaxBuffer) throw tooLong();
    return [
      ...(stdout.length > 0 ? [withContent('[STDOUT]', stdout)] : []),
      ...(stderr.length > 0 ? [withContent('[STDERR]', stderr)] : []),
      signal ? `[SIGNAL] ${signal}` : `[EXIT CODE] ${exitCode}`,
    ].join('\n');
  });
  if (isMaxBuffer) throw tooLong();
  return { stdout: stdout.toString(), stderr: stderr.toString(), exitCode };
}

/** Its place in the log is that of the call, and the test does not end before it has. */
export async function runCommand(
  test: Owner,
  call: Call,
  folder: string,
  workspace?: Workspace,
): Promise<CommandResult> {
  // Hidden first, or the name of the machine's temporary folder would decide whether a word is quoted.
  const words = call.words.map((word) => quoted(test.recorder.hidePaths?.(word) ?? word));
  // Logged at once, so that a timeout shows which program hung.
  test.recorder.entry(() => `[COMMAND] ${words.join(' ')}`);
  const slot = test.reserve();
  const leave = workspace?.enter(test.reserve());
  const done = run(test, call, folder, slot).finally(leave);
  // A failure goes to the caller, and is an unhandled rejection if nobody awaits it.
  slot?.waitFor(Promise.allSettled([done]));
  return done;
}
