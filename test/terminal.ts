// Runs the command in a real pseudo-terminal, through util-linux's `script`.
import { spawn, spawnSync } from 'node:child_process';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { checkout, type Project } from './project.js';

const WAIT_MS = 60_000;
const LIFETIME_MS = 180_000;

const hasScript = spawnSync('script', ['--version'], { encoding: 'utf8' }).output?.join('').includes('util-linux');

/** The options of a test that needs a terminal: `test(title, needsTerminal, ...)`. Under CI it is never skipped. */
export const needsTerminal = { skip: !hasScript && !process.env.CI && "util-linux's script is not installed" };

const quote = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

export function startInTerminal(project: Project, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  if (!hasScript) throw new Error("This test needs util-linux's script for its pseudo-terminal.");
  const words = [process.execPath, path.join(checkout, 'bin', 'run-unittests.cjs'), ...args];
  const command = `stty cols 80 rows 24 && exec ${words.map(quote).join(' ')}`;
  const child = spawn('script', ['--quiet', '--return', '--flush', '--command', command, '/dev/null'], {
    cwd: project.root,
    env: { ...project.env, SHELL: '/bin/sh', TERM: 'xterm-256color', ...env },
    timeout: LIFETIME_MS,
    killSignal: 'SIGKILL',
  });
  let raw = '';
  let position = 0;
  let hasEnded = false;
  let wake: (() => void) | undefined;
  const text = () => stripVTControlCharacters(raw).replaceAll('\r', '');
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      raw += chunk;
      wake?.();
    });
  }
  const exited = new Promise<number | null>((resolve) =>
    child.once('close', (exitCode) => {
      hasEnded = true;
      wake?.();
      resolve(exitCode);
    }),
  );
  const stop = () => void child.kill('SIGKILL');

  /** Gives the text from the previous match to the end of this one, without colours and carriage returns. */
  async function waitFor(pattern: RegExp): Promise<string> {
    const timer = setTimeout(stop, WAIT_MS);
    try {
      for (;;) {
        const unread = text().slice(position);
        const match = pattern.exec(unread);
        if (match) {
          position += match.index + match[0].length;
          return unread.slice(0, match.index + match[0].length);
        }
        if (hasEnded) throw new Error(`The terminal never showed ${String(pattern)}. It showed:\n${unread}`);
        await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      clearTimeout(timer);
    }
  }

  return {
    waitFor,
    type: (keys: string) => void child.stdin.write(keys),
    /** The command's exit code. */
    exited,
    /** Everything so far, with its escape sequences. */
    raw: () => raw,
    /** Closes the terminal. Pass it to `t.after`, so that a failed test leaves nothing running. */
    stop,
  };
}
