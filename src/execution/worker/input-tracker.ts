// Notes what the running test takes from outside, for `--changed` and `--watch`.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { intercept } from '../../controls/intercept.js';
import { nodeRequire } from '../../loader/own-files.js';
import { isPackageFile, type Request } from '../../loader/resolver.js';
import { inputOf, keyOf } from '../../model/inputs.js';
import { hideProxies, watchVariables } from './watched-variables.js';

// Saved, because a test may replace them.
const RealSet = Set;
const add = Function.prototype.call.bind(Reflect.get(Set.prototype, 'add')) as (set: Set<Noted>, key: Noted) => void;

/** A key, or a request, of which a test makes too many to build a key for each. */
type Noted = string | Request;

const toKey = (noted: Noted) =>
  typeof noted === 'string' ? noted : keyOf(noted.style, noted.specifier, noted.importer);

type Use = 'read' | 'stat' | 'list' | 'tree' | 'write';

const both = (names: string, ...uses: (Use | undefined)[]) => names.split(' ').map((name) => [name, uses] as const);

/** What each function of `node:fs` does with its first arguments. */
const FILE_FUNCTIONS = [
  ...both('readFile open openAsBlob createReadStream', 'read'),
  ...both('access exists lstat readlink realpath stat', 'stat'),
  ...both('readdir opendir', 'list'),
  ...both('appendFile createWriteStream mkdir rm rmdir truncate unlink writeFile', 'write'),
  ...both('copyFile link rename', 'read', 'write'),
  ...both('symlink', undefined, 'write'),
];
/** Names such as `toString`, which code reads from `process.env` without meaning a variable. */
const OBJECT_MEMBERS = Object.getOwnPropertyNames(Object.prototype);
const READ_ANYTHING = ['cp', 'glob', 'statfs'];
const OPAQUE_MODULES = /^node:(?:cluster|sqlite|wasi)$/;
/** Kinds of resource, as `node:async_hooks` names them, that reach outside the process. */
const OUTSIDE = /^(?:TCP|UDP|PIPE|PROCESS|GET(?:ADDR|NAME)INFO|QUERY|WORKER$|FSEVENT|STATWATCHER)/;

function pathOf(given: unknown): string | undefined {
  if (given instanceof URL && given.protocol === 'file:') return fileURLToPath(given);
  const text = Buffer.isBuffer(given) ? given.toString() : given;
  return typeof text === 'string' && !text.includes('\0') ? path.resolve(text) : undefined;
}

export class InputTracker {
  #keys = new Set<Noted>();
  /** What packages took when they were loaded, which counts for every test that finds them loaded. */
  readonly #lasting = new Set<Noted>();
  #reported: Noted[] = [];
  #watchesProcesses = false;
  #isPaused = false;
  /** What is in it comes from the test itself, and so is no input. */
  ownFolder?: string;
  /** Told when the test starts a thread. */
  onWorker?: () => void;

  constructor() {
    this.#watchFiles();
    hideProxies();
    process.env = watchVariables({
      get: (target, name) => (this.#noteVariable(name), Reflect.get(target, name) as unknown),
      has: (target, name) => (this.#noteVariable(name), Reflect.has(target, name)),
      getOwnPropertyDescriptor: (target, name) => (
        this.#noteVariable(name),
        Reflect.getOwnPropertyDescriptor(target, name)
      ),
      ownKeys: (target) => (this.note(keyOf('variable-names')), Reflect.ownKeys(target)),
    });
    // These read the variable natively.
    for (const name of ['homedir', 'userInfo']) intercept(os, name, () => this.#noteVariable('HOME'));
    intercept(process, 'loadEnvFile', () => this.noteAnything());
  }

  readonly note = (noted: Noted): void => void (this.#isPaused || add(this.#keys, noted));

  /** For the runner's own work in the middle of a test. */
  unseen<T>(work: () => T): T {
    const wasPaused = this.#isPaused;
    this.#isPaused = true;
    try {
      return work();
    } finally {
      this.#isPaused = wasPaused;
    }
  }

  noteAnything(): void {
    this.note(keyOf('anything'));
  }

  noteResource(type: string): void {
    if (OUTSIDE.test(type)) this.noteAnything();
    if (type === 'WORKER') this.onWorker?.();
  }

  /** Called before a test gets a built-in module. */
  noteBuiltin(id: string): void {
    if (OPAQUE_MODULES.test(id)) this.noteAnything();
    if (id !== 'node:child_process' || this.#watchesProcesses) return;
    this.#watchesProcesses = true;
    for (const name of ['execSync', 'execFileSync', 'spawnSync'])
      intercept(nodeRequire(id) as object, name, () => this.noteAnything());
  }

  start(): void {
    this.#keys = new RealSet(this.#lasting);
    this.ownFolder = this.onWorker = undefined;
  }

  /** Has the last test's inputs count for all later ones, apart from the project's modules. */
  keep(): void {
    for (const key of this.#keys) {
      const importer = inputOf(toKey(key))[2];
      if (importer === undefined || isPackageFile(importer)) this.#lasting.add(key);
    }
  }

  /** The test's inputs, or undefined if they are those that were last reported. */
  report(): string[] | undefined {
    const keys = [...this.#keys];
    const isSame = keys.length === this.#reported.length && keys.every((key, index) => key === this.#reported[index]);
    return isSame ? undefined : (this.#reported = keys).map(toKey);
  }

  forgetReported(): void {
    this.#reported = [];
  }

  #noteVariable(name: string | symbol): void {
    if (typeof name === 'string' && !OBJECT_MEMBERS.includes(name)) this.note(keyOf('variable', name));
  }

  #watchFiles(): void {
    const onEach = (name: string, before: (self: unknown, args: unknown[]) => void) => {
      for (const variant of [name, `${name}Sync`, `${name}.native`, `${name}Sync.native`, `promises.${name}`])
        intercept(fs, variant, before);
    };
    for (const name of READ_ANYTHING) onEach(name, () => this.noteAnything());
    for (const [name, uses] of FILE_FUNCTIONS) {
      onEach(name, (_, args) => {
        const options = args[1] as { recursive?: boolean } | string | undefined;
        uses.forEach((use, index) => {
          const file = pathOf(args[index]);
          if (use === undefined || file === undefined) return;
          // A link may lead out of the test's own folder.
          if (this.ownFolder !== undefined && file.startsWith(this.ownFolder))
            return name === 'symlink' ? this.noteAnything() : undefined;
          if (name === 'open' && typeof options === 'string' && /[wa+]/.test(options)) this.note(keyOf('write', file));
          if (name === 'open' && typeof options === 'string' && options.startsWith('w')) return;
          // What is open can be asked for its status.
          if (name === 'open') this.note(keyOf('stat', file));
          this.note(keyOf(use === 'list' && typeof options === 'object' && options?.recursive ? 'tree' : use, file));
        });
      });
    }
  }
}
