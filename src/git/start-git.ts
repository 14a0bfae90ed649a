// Not through execa: nearly every run waits for git, and loading execa takes longer than git takes to answer.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';

type Launch = (args: string[], options: { cwd: string; env: NodeJS.ProcessEnv }) => ChildProcessWithoutNullStreams;

/** A `git.cmd` needs Windows' shell, for which execa knows how to quote. */
export async function launcherOf(program: string): Promise<Launch> {
  if (!program.endsWith('.cmd')) return (args, options) => spawn(program, args, { ...options, windowsHide: true });
  const { execa } = await import('execa');
  const plain = { cleanup: false, extendEnv: false, buffer: false, reject: false };
  return (args, options) => execa(program, args, { ...options, ...plain }) as unknown as ChildProcessWithoutNullStreams;
}

/** If git fails, `ended` gives what it said, or else how it ended. Git ends with its pipes, so it never outlives this process. */
export function startGit(launch: Launch, args: string[], cwd: string, env: NodeJS.ProcessEnv) {
  const child = launch(args, { cwd, env });
  const said: Buffer[] = [];
  const ended = new Promise<string | undefined>((resolve) => {
    child.on('error', (error) => resolve(error.message));
    child.on('close', (code, signal) => {
      const how = signal ? `was killed with ${signal}` : `failed with exit code ${code}`;
      resolve(
        code === 0 ? undefined : Buffer.concat(said).toString().trim() || `Command ${how}: git ${args.join(' ')}`,
      );
    });
  });
  child.stderr.on('data', (chunk: Buffer) => said.push(chunk));
  // Git may leave without reading its input, and its exit then tells why.
  child.stdin.on('error', () => undefined);
  return { stdin: child.stdin, stdout: child.stdout, ended };
}
