// Makes a thread look like a new process to each test, and notices where it cannot.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { Writable } from 'node:stream';
import { MessagePort } from 'node:worker_threads';
import { intercept } from '../../controls/intercept.js';
import type { Loader } from '../../loader/loader.js';
import type { Namespace } from '../../loader/namespace.js';
import { nodeRequire } from '../../loader/own-files.js';
import type { Style } from '../../loader/resolver.js';
import { getLogger } from '../../runtime/logger.js';
import { Builtins } from './builtins.js';
import type { Change } from './saved-object.js';
import { Snapshot, type Cleaning } from './snapshot.js';
import {
  AS_MAIN_THREAD,
  LASTING_FUNCTIONS,
  NATIVE_VARIABLES,
  PROCESS_FUNCTIONS,
  PROCESS_MODULES,
} from './thread-gaps.js';
import { ignoringCase, watchVariables } from './watched-variables.js';

const activeHandles = (process as unknown as { _getActiveHandles(): unknown[] })._getActiveHandles.bind(process);

const clearMarks = performance.clearMarks.bind(performance);
const clearMeasures = performance.clearMeasures.bind(performance);

/** Reached through globals or through other built-ins, so a test can change them without importing them. */
const ALWAYS_WATCHED = ['node:process', 'node:events', 'node:fs', 'node:perf_hooks'];

/** Prototypes that no global names. */
const HIDDEN_INTRINSICS = [
  [][Symbol.iterator](),
  ''[Symbol.iterator](),
  new Map().keys(),
  new Set().keys(),
  ''.matchAll(/(?:)/g),
  function* () {},
  async function* () {},
  async () => {},
].map((sample) => Object.getPrototypeOf(sample) as object);

const IGNORES_CASE = process.platform === 'win32';

type Listeners = Map<string | symbol, CallableFunction[]>;

export class ThreadHygiene {
  readonly #snapshot = new Snapshot();
  readonly #builtins: Builtins;
  readonly #prepared = new Map<string, Namespace>();
  readonly #listeners = new Map<EventEmitter, Listeners>();
  readonly #storages = new Set<AsyncLocalStorage<unknown>>();
  #hasChangedVariables = false;
  readonly #variables = (process.env = IGNORES_CASE ? ignoringCase(process.env) : watchVariables({}));
  readonly #originalVariables = { ...process.env };
  #ports?: MessagePort[];
  #isSpoiled = false;

  constructor(private readonly lacks: (what: string) => never) {
    this.#builtins = new Builtins({ lacks, prepare: (id, exports) => this.#prepare(id, exports) });
  }

  builtin(id: string, style: Style, loader: Loader): unknown {
    if (PROCESS_MODULES.test(id)) this.lacks(id);
    // Another context has a `defineProperty` of its own.
    if (id === 'node:vm') this.#snapshot.needsCloseLook = true;
    return this.#builtins.get(id, style, loader);
  }

  /** Called once, when the worker has set up all that it needs. */
  rememberCleanState(): void {
    this.#watchVariables();
    this.#snapshot.noticeDefinitions();
    // Each one that is in use slows every promise of every later test.
    for (const method of ['run', 'enterWith']) {
      intercept(AsyncLocalStorage.prototype, method, (self) => this.#storages.add(self as AsyncLocalStorage<unknown>));
    }
    intercept(process, 'umask', (_, args) => args.length > 0 && this.lacks('process.umask'));
    intercept(process, 'kill', (_, [pid]) => Number(pid) === process.pid && this.lacks('signals'));
    const { title } = process;
    Object.defineProperty(process, 'title', { get: () => title, set: () => this.lacks('process.title') });
    for (const id of ALWAYS_WATCHED) this.#guard(id, nodeRequire(id) as Namespace);
    for (const id of ALWAYS_WATCHED) this.#prepare(id, nodeRequire(id) as Namespace);
    for (const object of [globalThis, getLogger(), ...HIDDEN_INTRINSICS]) this.#snapshot.watch(object);
    for (const emitter of [process, process.stdout, process.stderr] as EventEmitter[]) this.#watchEmitter(emitter);
  }

  /** Piscina's ports would keep the event loop from ever being empty. Returns how to give them back their hold. */
  unrefPorts(): () => void {
    const ports = (this.#ports ??= activeHandles().filter((handle) => handle instanceof MessagePort));
    for (const port of ports) port.unref();
    return () => ports.forEach((port) => port.ref());
  }

  /** For a class or prototype of a library that stays loaded. */
  keepClean(object: object): void {
    this.#snapshot.watch(object, 0, true);
  }

  changes(): Change[] {
    return this.#snapshot.changes();
  }

  clean(): Cleaning {
    const cleaning = this.#snapshot.restore();
    if (cleaning === 'failed' || this.#isSpoiled) return 'failed';
    const hadChanges = this.#hasChangedVariables;
    if (hadChanges) this.#restoreVariables();
    for (const storage of this.#storages) storage.disable();
    this.#storages.clear();
    this.#builtins.isSynced = false;
    process.exitCode = undefined;
    clearMarks();
    clearMeasures();
    for (const [emitter, listeners] of this.#listeners) restoreListeners(emitter, listeners);
    if (!takesWrites(process.stdout) || !takesWrites(process.stderr)) return 'failed';
    return hadChanges ? 'hidden-state' : cleaning;
  }

  #guard(id: string, exports: Namespace): void {
    const module = id.slice('node:'.length);
    const guard = (name: string, before: () => void) => {
      const replaced = intercept(exports, name, before);
      if (replaced) this.#snapshot.keep(...replaced);
    };
    for (const name of PROCESS_FUNCTIONS[id] ?? []) guard(name, () => this.lacks(`${module}.${name}`));
    for (const name of LASTING_FUNCTIONS[id] ?? []) guard(name, () => (this.#isSpoiled = true));
  }

  #prepare(id: string, real: Namespace): Namespace {
    let exports = this.#prepared.get(id);
    if (exports) return exports;
    exports = id === 'node:worker_threads' ? { ...real, ...AS_MAIN_THREAD } : real;
    this.#prepared.set(id, exports);
    if (!ALWAYS_WATCHED.includes(id)) this.#guard(id, exports);
    if (id !== 'node:module') this.#snapshot.watch(exports);
    if (id === 'node:http' || id === 'node:https') this.#watchEmitter(exports.globalAgent as EventEmitter);
    return exports;
  }

  #watchEmitter(emitter: EventEmitter): void {
    this.#snapshot.watch(emitter);
    this.#listeners.set(
      emitter,
      new Map(emitter.eventNames().map((name) => [name, emitter.rawListeners(name) as CallableFunction[]])),
    );
  }

  #restoreVariables(): void {
    for (const name of Object.keys(this.#variables))
      if (!Object.hasOwn(this.#originalVariables, name)) Reflect.deleteProperty(this.#variables, name);
    Object.assign(this.#variables, this.#originalVariables);
    this.#hasChangedVariables = false;
  }

  #watchVariables(): void {
    const variables = this.#variables;
    const note = (name: string | symbol, value: unknown, isRemoved = false) => {
      if (typeof name !== 'string' || (value !== undefined && variables[name] === value)) return;
      if (isRemoved && variables[name] === undefined) return;
      if (NATIVE_VARIABLES.includes(IGNORES_CASE ? name.toUpperCase() : name))
        this.lacks(`its own process.env.${name}`);
      this.#hasChangedVariables = true;
    };
    process.env = watchVariables({
      set: (target, name, value) => (note(name, value), Reflect.set(target, name, value)),
      deleteProperty: (target, name) => (note(name, undefined, true), Reflect.deleteProperty(target, name)),
      defineProperty: (target, name, field) => (note(name, field.value), Reflect.defineProperty(target, name, field)),
    });
  }
}

const takesWrites = (stream: Writable) => stream.writable && stream.writableCorked === 0;

function restoreListeners(emitter: EventEmitter, saved: Listeners): void {
  for (const name of emitter.eventNames()) if (!saved.has(name)) emitter.removeAllListeners(name);
  for (const [name, wanted] of saved) {
    const present = emitter.rawListeners(name);
    if (present.length === wanted.length && present.every((listener, i) => listener === wanted[i])) continue;
    emitter.removeAllListeners(name);
    for (const listener of wanted) emitter.on(name, listener as () => void);
  }
}
