import path from 'node:path';
import type { Getters, Namespace } from './namespace.js';
import type { Target } from './resolver.js';
import type { Unit } from './units.js';

/** One evaluation of one module. CommonJS code knows it as `module`, so the fields that Node has keep its names. */
export class Module {
  exports: unknown = {};
  loaded = false;
  readonly children: Module[] = [];
  require?: (specifier: string) => unknown;

  unit?: Unit;
  /** Set for an ES module. */
  namespace?: Namespace;
  /** Set from linking on, for a module that has `import` or `export` statements. */
  link?: Link;
  state: 'new' | 'running' | 'done' | 'failed' = 'new';
  error?: unknown;
  /** While it waits for a top-level `await`, its own or an import's. */
  pending?: Promise<void>;
  waitingFor?: Module;

  constructor(
    readonly target: Target,
    /** Never empty, so that no module takes itself for the main one. */
    readonly parent: Module | { filename: string },
  ) {}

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

export interface Link {
  /** Paused before the module's first statement. */
  body: Generator | AsyncGenerator;
  getters: Getters;
  /** Gives the module's code its imports, in the order of `dependencies`. */
  bind: (imports: (Namespace | undefined)[]) => void;
  dependencies: Module[];
  isLinked?: boolean;
  /** It passes on names with `export *` that are known only once another module has run. */
  isOpen?: boolean;
  /** Its namespace has its exports. That waits until it has run, unless something can see them sooner. */
  isPublished?: boolean;
}
