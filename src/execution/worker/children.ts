// Has the threads and Node processes that a test starts run their file under our loader.
import type childProcess from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type threads from 'node:worker_threads';
import { lookingLike, wrap } from '../../controls/intercept.js';
import { VM_MODULES_FLAG } from '../../loader/import-in-text.js';
import type { LoaderOptions } from '../../loader/loader.js';
import { nodeRequire } from '../../loader/own-files.js';
import { isTypeScript } from '../../loader/resolver.js';
import { isNode } from '../../model/paths.js';

type Project = Pick<LoaderOptions, 'root' | 'define'>;

/** The first argument of the program that runs a file as the main module. The file is its second. */
export interface MainTask extends Project {
  /** What `process.execArgv` is to show. */
  execArgv: string[];
  /** Set if `command` runs it. */
  taskFile?: string;
}

const RUN_MAIN = path.join(import.meta.dirname, 'run-main.cjs');

/** With one of these, the caller has arranged how modules load, or Node does something else than run the file. */
const LEFT_TO_NODE =
  /^(?:-[rCepci]|-pe|--(?:require|import|(?:experimental-)?loader|conditions|eval|print|check|test|run|watch|(?:experimental-)?permission|preserve-symlinks))(?:=|$)/;

/** What to give Node, after its flags and before a file, to have that file run as the main module under our loader. */
export function mainArguments({ root, define }: Project, execArgv: string[], taskFile?: string): string[] {
  return [VM_MODULES_FLAG, RUN_MAIN, JSON.stringify({ root, define, execArgv, taskFile } satisfies MainTask)];
}

/** Undefined for a call that stays as it is. TypeScript always runs under our loader, and JavaScript only when forked. */
function nodeArguments(project: Project, program: unknown, args: unknown, isFork = false): string[] | undefined {
  if (!isNode(program) || !Array.isArray(args)) return undefined;
  const all = args.map(String);
  const at = all.findIndex((each) => !each.startsWith('-'));
  const [flags, file = ''] = [all.slice(0, at), all[at]];
  const isOurs = isTypeScript(file) || (isFork && (at === 0 || /\.(?:[cm]?js|jsx)$/i.test(file)));
  if (!isOurs || flags.some((flag) => LEFT_TO_NODE.test(flag))) return undefined;
  return [...flags, ...mainArguments(project, flags), ...all.slice(at)];
}

function coverProcesses(project: Project): void {
  const exports = nodeRequire('node:child_process') as typeof childProcess;
  // `fork`, `spawn`, `execFile` and `cluster` all come here.
  wrap(exports.ChildProcess.prototype, 'spawn', (real, child, [given]) => {
    const options = Object(given) as { file?: string; args?: string[]; stdio?: unknown };
    const isFork = Array.isArray(options.stdio) && options.stdio.includes('ipc');
    const args = nodeArguments(project, options.file, options.args?.slice(1), isFork);
    if (!args) return real.call(child, given);
    const result = real.call(child, { ...options, args: [options.args?.[0], ...args] });
    Object.assign(child as object, { spawnargs: options.args });
    return result;
  });
  for (const name of ['spawnSync', 'execFileSync']) {
    wrap(exports, name, (real, self, given) => {
      const usesShell = Boolean((given[2] as { shell?: unknown } | undefined)?.shell);
      const args = usesShell ? undefined : nodeArguments(project, given[0], given[1]);
      if (!args) return real.apply(self, given);
      try {
        return real.apply(self, given.with(1, args));
      } catch (error) {
        // It quotes the command.
        if (error instanceof Error)
          error.message = error.message.replace(args.join(' '), () => (given[1] as string[]).join(' '));
        throw error;
      }
    });
  }
}

/** Undefined for text to evaluate, and for a name that Node refuses. */
function fileOfWorker(given: unknown): string | undefined {
  if (given instanceof URL) return given.protocol === 'file:' ? fileURLToPath(given) : undefined;
  const isPath = typeof given === 'string' && (path.isAbsolute(given) || /^\.\.?[\\/]/.test(given));
  return isPath ? path.resolve(given) : undefined;
}

function workerArguments(project: Project, given: string | URL, options: threads.WorkerOptions = {}) {
  const file = options.eval ? undefined : fileOfWorker(given);
  const { argv = [], execArgv = process.execArgv } = options;
  const isValid = Array.isArray(argv) && Array.isArray(execArgv);
  if (file === undefined || !isValid || execArgv.some((flag) => LEFT_TO_NODE.test(flag)))
    return [given, options] as const;
  const [flag = '', program = '', task] = mainArguments(project, execArgv);
  // Unless it is given flags, a thread inherits ours.
  const flags = options.execArgv && [...options.execArgv, flag];
  return [program, { ...options, execArgv: flags, argv: [task, file, ...(argv as unknown[])] }] as const;
}

function coverThreads(project: Project): void {
  const exports = nodeRequire('node:worker_threads') as typeof threads;
  const Real = exports.Worker;
  // A subclass would show, as one more link in the chain of prototypes.
  class Worker {
    constructor(file: string | URL, options?: threads.WorkerOptions) {
      return Reflect.construct(Real, workerArguments(project, file, options), new.target) as Worker;
    }
  }
  lookingLike(Real, Worker);
  Object.defineProperties(Worker.prototype, Object.getOwnPropertyDescriptors(Real.prototype)).constructor = Worker;
  Object.setPrototypeOf(Worker, Object.getPrototypeOf(Real) as object);
  Object.setPrototypeOf(Worker.prototype, Object.getPrototypeOf(Real.prototype) as object);
  Object.assign(exports, { Worker });
}

const COVERS: Record<string, ((project: Project) => void) | undefined> = {
  'node:child_process': coverProcesses,
  'node:cluster': coverProcesses,
  'node:worker_threads': coverThreads,
};
const applied = new Set<unknown>();

/** Called before code gets a built-in module. */
export function coverChildren(id: string, project: Project): void {
  const cover = COVERS[id];
  if (!cover || applied.has(cover)) return;
  applied.add(cover);
  cover(project);
}
