import { shared, type CommandResult, type Programs } from './session.js';

export interface CommandOptions {
  /** Its standard input, which is otherwise empty. */
  input?: string | Uint8Array;
  /** Added to the test's variables. Undefined removes one. */
  env?: Record<string, string | undefined>;
  cwd?: string | URL;
}

function programsFor(name: string): Programs {
  const programs = shared.session?.programs?.();
  if (programs) return programs;
  throw new Error(
    shared.session
      ? `${name} does not work in regtest, since only difflogtest's own runner can clean up after a timeout. Use it in a test made with registerUnittest.`
      : `${name} works only while difflogtest runs a test. Call it from a function given to registerUnittest.`,
  );
}

/**
 * Runs a program with no shell, and logs its command line, output and exit code. A path starts at the folder of the
 * test's file, or else at `cwd`. A JavaScript or TypeScript file needs no build, and has the test's seed and clock.
 */
export async function command(
  program: string | URL,
  args: readonly string[] = [],
  options: CommandOptions = {},
): Promise<CommandResult> {
  return programsFor('command').command(program, args, options);
}

/**
 * Makes a temporary folder with these files, or with a copy of this folder, and returns its path. It goes when the test
 * ends. A command that runs in it also logs the files that it added, changed or removed.
 */
export function workspace(files: Record<string, string | Uint8Array> | string | URL = {}): string {
  return programsFor('workspace').workspace(files);
}
