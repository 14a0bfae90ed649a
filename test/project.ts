// The end-to-end tests' one way in: a throwaway project, the real command and real git.
import { execFileSync, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { TestContext } from 'node:test';

export const checkout = path.resolve(import.meta.dirname, '..');

const COMMAND = path.join(checkout, 'bin', 'run-unittests.cjs');
const TIMEOUT_MS = 180_000;
// NODE_EXTRA_CA_CERTS changes no result, but every process would spend its first 70 ms on reading certificates.
const NOT_INHERITED =
  /^(CI|GITHUB_.*|DIFFLOGTEST_.*|GIT_.*|npm_config_user_agent|NODE_TEST_CONTEXT|NODE_OPTIONS|NODE_EXTRA_CA_CERTS|NO_COLOR|FORCE_COLOR|NODE_DISABLE_COLORS|COLORTERM|XDG_CONFIG_HOME)$/i;

export type Files = Record<string, string | Buffer>;

export interface ProjectOptions {
  /** Whether to run `git init`. Default: true. */
  git?: boolean;
  /** Packages of test/packages or of the checkout, to link into the project's node_modules. `a=b` links b as a. */
  packages?: string[];
}

export interface RunOptions {
  env?: NodeJS.ProcessEnv;
  /** Absolute, or relative to the project's root. */
  cwd?: string;
  input?: string;
  /** The Node that runs the command. Default: the present one. */
  execPath?: string;
}

export interface RunResult {
  /** Null if a signal ended the command. */
  exitCode: number | null;
  stdout: string;
  stderr: string;
  /** stdout, then stderr. */
  output: string;
  /** Files added, changed or removed, outside .git and node_modules, sorted. */
  changed: string[];
}

// Stated here and not imported from src/, because users' scripts rely on this shape.
export interface ReportedTest {
  kind: string;
  id: string;
  file: string;
  name: string;
  line: number;
  durationMs: number;
  logFile: string;
  isolation: string;
  status: string;
  reason?: string;
  diff?: string;
  error?: string;
}

export interface Report {
  version: number;
  exitCode: number;
  summary: { passed: number; new: number; failed: number; skipped: number };
  obsolete: string[];
  warnings: string[];
  tests: ReportedTest[];
}

export type Project = ReturnType<typeof createProject>;

/** Packages that only the tests use have a package.json of their own, so that installing from git does not fetch them. */
export function installedAt(name: string): string {
  const forTests = path.join(checkout, 'test', 'packages', 'node_modules', name);
  return fs.existsSync(forTests) ? forTests : path.join(checkout, 'node_modules', name);
}

function cleanEnvironment(home: string): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name))),
    HOME: home,
    USERPROFILE: home,
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_CEILING_DIRECTORIES: path.dirname(home),
  };
}

function fingerprints(root: string, folder = ''): [string, string][] {
  return fs.readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry): [string, string][] => {
    const file = path.posix.join(folder, entry.name);
    if (entry.name === '.git' || entry.name === 'node_modules') return [];
    if (entry.isDirectory()) return fingerprints(root, file);
    if (!entry.isFile()) return [];
    const content = fs.readFileSync(path.join(root, file));
    return [[file, createHash('sha1').update(content).digest('hex')]];
  });
}

export function createProject(t: Pick<TestContext, 'after'>, files: Files, options: ProjectOptions = {}) {
  const scratch = fs.realpathSync.native(fs.mkdtempSync(path.join(tmpdir(), 'difflogtest-')));
  const root = path.join(scratch, 'project');
  const home = path.join(scratch, 'home');
  const env = cleanEnvironment(home);
  const children: ChildProcessWithoutNullStreams[] = [];
  const resolve = (file: string) => path.resolve(root, file);

  t.after(() => {
    for (const child of children) child.kill('SIGKILL');
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  });

  function write(contents: Files) {
    for (const [file, content] of Object.entries(contents)) {
      fs.mkdirSync(path.dirname(resolve(file)), { recursive: true });
      fs.writeFileSync(resolve(file), content);
    }
  }

  function link(name: string, target: string) {
    const location = path.join(root, 'node_modules', name);
    fs.mkdirSync(path.dirname(location), { recursive: true });
    fs.symlinkSync(target, location, 'junction');
  }

  function git(...args: string[]): string {
    return execFileSync('git', args, { cwd: root, env, encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity });
  }

  function start(args: string[] = [], runOptions: RunOptions = {}): ChildProcessWithoutNullStreams {
    const child = spawn(runOptions.execPath ?? process.execPath, [COMMAND, ...args], {
      cwd: resolve(runOptions.cwd ?? '.'),
      env: { ...env, ...runOptions.env },
      timeout: TIMEOUT_MS,
      killSignal: 'SIGKILL',
    });
    child.stdout.setEncoding('utf8');
    child.stderr.setEncoding('utf8');
    children.push(child);
    return child;
  }

  async function run(args: string[] = [], runOptions: RunOptions = {}): Promise<RunResult> {
    const before = new Map(fingerprints(root));
    const child = start(args, runOptions);
    let stdout = '';
    let stderr = '';
    child.stdout.on('data', (text: string) => (stdout += text));
    child.stderr.on('data', (text: string) => (stderr += text));
    child.stdin.end(runOptions.input);
    await once(child, 'close');
    const after = new Map(fingerprints(root));
    const changed = [...new Set([...before.keys(), ...after.keys()])]
      .filter((file) => before.get(file) !== after.get(file))
      .sort();
    return { exitCode: child.exitCode, stdout, stderr, output: stdout + stderr, changed };
  }

  async function report(args: string[] = [], runOptions: RunOptions = {}) {
    const result = await run([...args, '--reporter', 'json'], runOptions);
    let parsed: Report;
    try {
      parsed = JSON.parse(result.stdout) as Report;
    } catch (cause) {
      throw new Error(`The command exited with ${result.exitCode} and no JSON report:\n${result.output}`, { cause });
    }
    return { ...parsed, byName: Object.fromEntries(parsed.tests.map((test) => [test.name, test])) };
  }

  write({
    '../home/.gitconfig': '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n',
    'package.json': '{ "type": "module" }\n',
    '.gitignore': 'node_modules\n',
    ...files,
  });
  link('difflogtest', checkout);
  for (const entry of options.packages ?? []) {
    const [name = entry, installed = name] = entry.split('=');
    link(name, installedAt(installed));
  }
  if (options.git ?? true) git('init', '--quiet');

  return {
    root,
    home,
    /** The environment that the command gets, for running other programs in the project. */
    env,
    write,
    read: (file: string) => fs.readFileSync(resolve(file), 'utf8'),
    exists: (file: string) => fs.existsSync(resolve(file)),
    remove: (file: string) => fs.rmSync(resolve(file), { recursive: true }),
    git,
    run,
    report,
    start,
  };
}
