import type { Module } from './module.js';
import type { Getters, Namespace } from './namespace.js';

/** What compiled code knows as `__dlt`. A module with `import` or `export` statements fills it in, and then pauses. */
export class Header {
  meta?: object;
  getters!: () => Getters;
  /** Gives the module's code its imports, in the order of its dependencies. */
  bind!: (imports: (Namespace | undefined)[]) => void;
  /** Only if every export is a constant. */
  values?: () => Namespace;
}

/** The state of a module that has `import` or `export` statements. */
export class Link {
  dependencies: Module[] = [];
  /** Its exports once it has run, if all are constants. Importers of names take this, and so need no namespace. */
  values?: Namespace;
  /** It passes on names with `export *` that are known only once another module has run. */
  isOpen = false;
  isPublished = false;
  isBound = false;
  readonly #header = new Header();
  #body?: Generator | AsyncGenerator;
  #getters?: Getters;

  constructor(
    private readonly module: Module,
    /** False for CommonJS that was written with `import`. */
    readonly hasNamespace: boolean,
    private readonly caller: { call(module: Module, header: Header): unknown },
  ) {}

  get getters(): Getters {
    this.#start();
    return (this.#getters ??= this.#header.getters());
  }

  bind(imports: (Namespace | undefined)[]): void {
    this.#start();
    this.#header.bind(imports);
  }

  /** Runs the module's statements. Gives a promise if there is an `await` among them. */
  run(): unknown {
    return this.#start().next();
  }

  hasRun(): void {
    this.values = this.#header.values?.();
  }

  /** Runs the header, which declares the module's functions too. */
  #start(): Generator | AsyncGenerator {
    if (!this.#body) {
      this.#body = this.caller.call(this.module, this.#header) as Generator | AsyncGenerator;
      void this.#body.next();
    }
    return this.#body;
  }
}
