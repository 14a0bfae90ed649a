import path from 'node:path';
import vm from 'node:vm';
import type { Getters, Namespace } from './namespace.js';
import type { Target } from './resolver.js';
import type { Unit } from './units.js';

// Saved, because a module that has waited must not notice what a test has replaced since.
const { defineProperty } = Object;

/** One evaluation of one module. CommonJS code knows it as `module`, so the fields that Node has keep its names. */
export class Module {
  exports: unknown = {};
  loaded = false;
  require?: (specifier: string) => unknown;

  unit?: Unit;
  /** An ES module's. One that we link gets it from `namespaceOf`, when something first needs it. */
  namespace?: Namespace;
  /** What `import()` gave for a CommonJS module. */
  imported?: Namespace;
  /** From `require.extensions`. */
  handler?: (module: Module, file: string) => void;
  /** Set from linking on, for a module that has `import` or `export` statements. */
  link?: Link;
  state: 'new' | 'running' | 'done' | 'failed' = 'new';
  error?: unknown;
  /** An earlier test loaded it, and this one has not asked for it. */
  isLeftOver = false;
  /** While it waits for a top-level `await`, its own or an import's. */
  pending?: Promise<void>;
  #children?: Module[];

  constructor(
    readonly target: Target,
    /** Never empty, so that no module takes itself for the main one. */
    readonly parent: Module | { filename: string },
  ) {}

  /** Handlers in `require.extensions` call this to run the code that they have made. */
  _compile(source: string, file: string): unknown {
    const run = vm.compileFunction(source, ['exports', 'require', 'module', '__filename', '__dirname'], {
      filename: file,
    });
    return run.call(this.exports, this.exports, this.require, this, file, path.dirname(file));
  }

  get hasNamespace(): boolean {
    return this.namespace !== undefined || this.link?.hasNamespace === true;
  }

  get children(): Module[] {
    return (this.#children ??= this.link?.dependencies.filter((each) => each.target?.kind !== 'node') ?? []);
  }

  set children(children: Module[]) {
    this.#children = children;
  }

  get id(): string {
    return this.target.path;
  }

  get filename(): string {
    return this.target.path;
  }

  get path(): string {
    return path.dirname(this.target.path);
  }

  get paths(): string[] {
    const parts = this.path.split(path.sep);
    return parts
      .flatMap((part, i) =>
        part === 'node_modules' ? [] : [[...parts.slice(0, i + 1), 'node_modules'].join(path.sep)],
      )
      .reverse();
  }
}

/** What compiled code knows as `__dlt`. A module with `import` or `export` statements fills it in, and then pauses. */
export class Header {
  meta?: object;
  getters!: () => Getters;
  /** Gives the module's code its imports, in the order of its dependencies. */
  bind!: (imports: (Namespace | undefined)[]) => void;
  /** Only if every export is a constant. */
  values?: () => Namespace;

  /** What an assignment to an import is compiled to. */
  set readOnly(_: unknown) {
    throw new TypeError('Assignment to constant variable.');
  }

  nameDefault(declared: object): void {
    defineProperty(declared, 'name', { value: 'default' });
  }
}

/** The dependency that an export is passed on from, and its name there. */
export type Route = { index: number; name: string } | 'own';

export interface ExportTable {
  /** The tables of the dependencies. Where a test mocks one, this table does not hold. */
  sources: (ExportTable | undefined)[];
  /** Undefined where only running the modules can show the names, as with an `export *` of CommonJS. */
  routes?: Map<string, Route>;
  /** Its statements only make values and its imports are all there, so no code can tell when it runs, or whether. */
  mayWait?: boolean;
  /** All below it are packages' ES modules, with no cycle and no `await`, so they always run in one order. */
  isClosed: boolean;
}

/** What a link holds in place of its dependencies, for as long as nothing asks for them all. */
export interface Unlinked {
  table: ExportTable;
  /** The modules below it that do not wait. */
  busy: Module[];
  link(index: number): Module;
}

/** The state of a module that has `import` or `export` statements. */
export class Link {
  unlinked?: Unlinked;
  /** Its exports once it has run, if all are constants. Importers of names take this, and so need no namespace. */
  values?: Namespace;
  /** It passes on names with `export *` that are known only once another module has run. */
  isOpen = false;
  isPublished = false;
  isBound = false;
  /** One of its exports has been replaced, so only its getters tell the truth. */
  isReplaced = false;
  /** What its code holds of each dependency. */
  imports?: (Namespace | undefined)[];
  /** Settles once a module with a top-level `await` has paused after its header. */
  paused?: unknown;
  table?: ExportTable;
  /** It counts as done, but its statements run only when one of its exports is wanted. */
  isWaiting = false;
  #dependencies: Module[] = [];
  #header!: Header;
  #body?: Generator | AsyncGenerator;
  #getters?: Getters;

  constructor(
    private readonly module: Module,
    /** False for CommonJS that was written with `import`. */
    readonly hasNamespace: boolean,
    private readonly caller: {
      call(module: Module, header: Header): unknown;
      runLate(module: Module, link: Link): void;
    },
  ) {}

  get dependencies(): Module[] {
    return this.unlinked ? this.linkAll() : this.#dependencies;
  }

  set dependencies(dependencies: Module[]) {
    this.#dependencies = dependencies;
  }

  /** Leaves the others unlinked. */
  dependency(index: number): Module {
    return this.unlinked?.link(index) ?? (this.#dependencies[index] as Module);
  }

  linkAll(): Module[] {
    const { unlinked } = this;
    this.unlinked = undefined;
    if (unlinked) this.#dependencies = unlinked.table.sources.map((_, index) => unlinked.link(index));
    return this.#dependencies;
  }

  get hasStarted(): boolean {
    return this.#body !== undefined;
  }

  get getters(): Getters {
    this.wake();
    this.start();
    return (this.#getters ??= this.#header.getters());
  }

  bind(imports: (Namespace | undefined)[]): void {
    this.start();
    this.#header.bind((this.imports = imports));
  }

  /** Runs the module's statements. Gives a promise if there is an `await` among them. */
  run(): unknown {
    return this.start().next();
  }

  wake(): void {
    if (!this.isWaiting) return;
    this.isWaiting = false;
    this.caller.runLate(this.module, this);
  }

  hasRun(): void {
    if (!this.isReplaced && !this.isWaiting) this.values = this.#header.values?.();
  }

  /** Runs the header, which declares the module's functions too. */
  start(): Generator | AsyncGenerator {
    if (!this.#body) {
      this.#body = this.caller.call(this.module, (this.#header = new Header())) as Generator | AsyncGenerator;
      this.paused = this.#body.next();
    }
    return this.#body;
  }
}

/** Whether a top-level `await` is still to come in the module or in what it imports. */
export function needsAwait(module: Module): boolean {
  const graph = new Set([module]);
  for (const { state, unit, link } of graph) {
    if (state === 'done') continue;
    if (unit?.hasAwait) return true;
    for (const dependency of link?.dependencies ?? []) graph.add(dependency);
  }
  return false;
}
