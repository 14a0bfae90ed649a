// Checks the arguments of `command`, and works out what is to run, where and with which variables.
import { realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { print } from '../../log/printer.js';
import { isNode, isSourceFile } from '../../model/paths.js';

export interface Call {
  /** The command line, as the log has it. */
  words: string[];
  /** A path, or a name to look for on the PATH. */
  file: string;
  args: string[];
  /** The file is JavaScript or TypeScript. */
  isScript: boolean;
  cwd: string;
  env: NodeJS.ProcessEnv;
  input?: string | Uint8Array;
}

interface Surroundings {
  /** The folder of the test's file. */
  base: string;
  /** The one that holds its workspaces. */
  folder: string;
  startingVariables: NodeJS.ProcessEnv;
}

/** Git sets these for a hook. When the run is one, they must not reach a git that a test starts. */
const OF_A_HOOK = /^GIT_(?:AUTHOR_\w+|EDITOR|EXEC_PATH|CONFIG_PARAMETERS|REFLOG_ACTION|LITERAL_PATHSPECS)$/;

export const pathOf = (given: unknown): unknown => (given instanceof URL ? fileURLToPath(given) : given);

export const isContent = (given: unknown): given is string | Uint8Array =>
  typeof given === 'string' || types.isUint8Array(given);

export function kindAt(file: string): 'file' | 'folder' | undefined {
  try {
    return statSync(file).isDirectory() ? 'folder' : 'file';
  } catch {
    // An argument may be too long for a path, or lead through a file.
    return undefined;
  }
}

export function refuse(what: string, given: unknown): never {
  throw new TypeError(`${what}, and not ${print(given)}.`);
}

function variablesFor(cwd: string, own: object, { folder, startingVariables }: Surroundings): NodeJS.ProcessEnv {
  const isOfHook = ([name, value]: [string, unknown]) =>
    'GIT_EXEC_PATH' in startingVariables && OF_A_HOOK.test(name) && startingVariables[name] === value;
  const inherited = Object.fromEntries(Object.entries(process.env).filter((variable) => !isOfHook(variable)));
  // The temporary folder may be inside a repository, which git must not take for a workspace's.
  const ceilings = [folder, inherited.GIT_CEILING_DIRECTORIES ?? []].flat().join(path.delimiter);
  return { ...inherited, PWD: cwd, GIT_CEILING_DIRECTORIES: ceilings, ...own };
}

function locate(program: string, args: string[], base: string, cwd: string): Pick<Call, 'file' | 'args' | 'isScript'> {
  const [first = '', ...rest] = args;
  if (isNode(program) && isSourceFile(first.toLowerCase()) && kindAt(path.resolve(cwd, first)) === 'file')
    return { file: path.resolve(cwd, first), args: rest, isScript: true };

  const isScript = isSourceFile(program.toLowerCase());
  const isPath = path.basename(program) !== program;
  const places = isPath || isScript ? [...new Set([base, cwd].map((from) => path.resolve(from, program)))] : [];
  const file = places.find((place) => kindAt(place) === 'file');
  if (file !== undefined) return { file, args, isScript };
  if (isPath) throw new Error(`The program ${program} was not found. There is no file ${places.join(' or ')}.`);
  return { file: program, args, isScript: false };
}

export function checkCall(given: unknown, args: unknown, options: unknown, surroundings: Surroundings): Call {
  const program = pathOf(given);
  if (typeof program !== 'string' || program === '') refuse("command needs a program's name or path", given);
  if (!Array.isArray(args) || !args.every((arg) => typeof arg === 'string'))
    refuse("A command's arguments are a list of strings", args);
  const { input, env = {}, cwd: givenCwd = '.', ...others } = Object(options) as Record<string, unknown>;
  if (typeof options !== 'object' || Object.keys(others).length > 0)
    refuse("A command's options are { input, env, cwd }", options);
  if (input !== undefined && !isContent(input)) refuse("A command's input is a string or bytes", input);
  if (typeof env !== 'object' || env === null || Array.isArray(env)) refuse("A command's env is an object", env);
  const folder = pathOf(givenCwd);
  if (typeof folder !== 'string' || kindAt(folder) !== 'folder') refuse("A command's cwd is a folder", givenCwd);

  const cwd = realpathSync.native(folder);
  return {
    words: [program === process.execPath ? 'node' : program, ...args],
    ...locate(program, args, surroundings.base, cwd),
    cwd,
    env: variablesFor(cwd, env, surroundings),
    input,
  };
}
