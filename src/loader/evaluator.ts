// Runs the modules that a loader has linked, each after its imports.
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { messageOf } from '../model/user-error.js';
import { assetExports, isAsset } from './assets.js';
import { tableOf } from './export-table.js';
import { bindImports, closeNamespace, publishExports } from './exports.js';
import { Header, needsAwait, type Link, type Module, type Unlinked } from './module.js';
import type { Namespace } from './namespace.js';
import { checkOrigins } from './origins.js';
import type * as NativeImport from './native-import.program.js';
import { nodeRequire } from './own-files.js';
import { createScope, requireFrom, type Scope, type ScopeLoader } from './scope.js';

export interface EvaluatorOptions {
  root: string;
  /**
   * Given, packages are evaluated here too, and this is told of what only Node itself can load. If it returns, Node does.
   * Left out, Node loads the packages.
   */
  cannotTake?: (what: string) => void;
  /** Called around the evaluation of each package that the project's own code asks for. */
  aroundPackage?: (module: Module, evaluate: () => void) => void;
  /** A package's ES module that provably does nothing is then run only if one of its exports is imported. */
  skipsUnused?: boolean;
}

function succeed(module: Module): void {
  module.state = 'done';
  module.loaded = true;
  module.pending = undefined;
  const { link } = module;
  link?.hasRun();
  if (link?.isPublished) closeNamespace(module);
  else if (link && module.namespace) publishExports(module, link);
}

export class Evaluator {
  running?: Module;
  /** To be awaited between linking and evaluating, so that a module with an `await` starts in its turn. */
  starting?: Promise<unknown>;
  readonly #scopes = new Map<string, Scope>();
  readonly #requiredByNode = new Set<string>();

  constructor(private readonly loader: ScopeLoader & { options: EvaluatorOptions }) {}

  /** Where our reading of a package fails, Node's is the one that counts. */
  askNode(module: Module, error: unknown): never {
    if (module.target.isPackage) this.loader.options.cannotTake?.(messageOf(error));
    throw error;
  }

  /** Checks modules that have just been linked, before any of them runs. */
  prepare(added: Module[]): void {
    for (const module of added) {
      try {
        checkOrigins(module);
      } catch (error) {
        this.askNode(module, error);
      }
      if (!module.unit?.hasAwait || !module.link) continue;
      module.link.start();
      this.starting = Promise.resolve(module.link.paused).then(() => (this.starting = undefined));
    }
  }

  call(module: Module, header: Header): unknown {
    const { target, exports } = module;
    let scope = this.#scopes.get(target.key);
    if (!scope) this.#scopes.set(target.key, (scope = createScope(this.loader, target)));
    if (module.unit?.usesMeta) header.meta = scope.meta();
    return module.unit?.run?.call(
      module.link?.hasNamespace ? undefined : exports,
      header,
      scope.import,
      exports,
      scope.requireOf(module),
      module,
      target.path,
      scope.folder,
    );
  }

  /** Runs the module unless it has run. Returns a promise only where something has to be awaited. */
  evaluate(module: Module, importer: Module | undefined, canWait: boolean): Promise<void> | undefined {
    if (module.state === 'failed') throw module.error;
    if (module.state !== 'new') return undefined;
    module.state = 'running';
    try {
      const isEntry = module.target.isPackage && !importer?.target.isPackage;
      const pending = isEntry ? this.#enterPackage(module, canWait) : this.#run(module, canWait);
      if (pending) return (module.pending = this.#concludeAfter(module, pending));
      succeed(module);
      return undefined;
    } catch (error) {
      return this.#fail(module, error, canWait);
    }
  }

  runLate(module: Module, link: Link): void {
    bindImports(module, link);
    link.run();
    link.hasRun();
  }

  #concludeAfter(module: Module, pending: Promise<unknown>): Promise<void> {
    return pending.then(
      () => succeed(module),
      (error: unknown) => this.#fail(module, error, true),
    );
  }

  #fail(module: Module, error: unknown, canWait: boolean): never {
    // A module that `require` had to refuse has not started, so `import()` can still run it.
    if (!canWait && needsAwait(module)) module.state = 'new';
    // As in Node, an ES module fails for good, and CommonJS gets another try.
    else if (module.hasNamespace) Object.assign(module, { state: 'failed', error, pending: undefined });
    else Reflect.deleteProperty(this.loader.modules, module.target.key);
    throw error;
  }

  #enterPackage(module: Module, canWait: boolean): Promise<unknown> | undefined {
    const { aroundPackage = (_, run) => run() } = this.loader.options;
    let pending: Promise<unknown> | undefined;
    aroundPackage(module, () => void (pending = this.#run(module, canWait)));
    return pending;
  }

  #runCode(module: Module): unknown {
    const outer = this.running;
    this.running = module;
    try {
      return module.link ? module.link.run() : this.call(module, new Header());
    } finally {
      this.running = outer;
    }
  }

  #run(module: Module, canWait: boolean): Promise<unknown> | undefined {
    const { target, unit, link } = module;
    if (link?.unlinked) return this.#runUnlinked(module, link, link.unlinked, canWait);
    if (link) return this.#runLinked(module, link, canWait);
    if (unit?.run) this.#runCode(module);
    else if (unit) module.exports = unit.copyJson?.();
    else if (module.handler) {
      module.require = requireFrom(this.loader, target.path);
      module.handler(module, target.path);
    } else if (isAsset(target.path)) module.exports = assetExports(target.path, this.loader.options.root);
    else if (target.isEsm && canWait && !target.path.endsWith('.json')) {
      const url = target.kind === 'url' ? target.key : pathToFileURL(target.path).href;
      const { importNatively } = nodeRequire('#native-import') as typeof NativeImport;
      const importing = importNatively(url + target.key.slice(target.path.length));
      return importing.then((found) => (module.namespace = found as Namespace));
    } else {
      // We are asked twice only if the module was deleted from our `require.cache`.
      if (this.#requiredByNode.has(target.path)) Reflect.deleteProperty(nodeRequire.cache, target.path);
      this.#requiredByNode.add(target.path);
      module.exports = nodeRequire(target.path);
      if (types.isModuleNamespaceObject(module.exports)) module.namespace = module.exports as Namespace;
    }
    return undefined;
  }

  #runUnlinked(module: Module, link: Link, { busy, table }: Unlinked, canWait: boolean): Promise<unknown> | undefined {
    for (let index = 0; index < busy.length; index++) void this.evaluate(busy[index] as Module, module, canWait);
    // One of them may have had everything linked.
    if (!link.unlinked) return this.#runLinked(module, link, canWait);
    link.table = table;
    link.isWaiting = true;
    return undefined;
  }

  /** As in Node, an import that waits does not hold up the next. One that closes a cycle has no `pending` yet. */
  #runLinked(module: Module, link: Link, canWait: boolean): Promise<unknown> | undefined {
    let awaited: Promise<void>[] | undefined;
    const { dependencies } = link;
    for (let index = 0; index < dependencies.length; index++) {
      const linked = dependencies[index] as Module;
      const hooked = this.loader.opening?.dependency(module, linked, module.unit?.imports?.[index]?.specifier ?? '');
      const dependency = hooked ? (dependencies[index] = hooked) : linked;
      const pending = this.evaluate(dependency, module, canWait) ?? dependency.pending;
      if (!pending || !canWait) continue;
      (awaited ??= []).push(pending);
      // If a later import throws, that is the error to report, and nothing waits for this one.
      void Promise.allSettled([pending]);
    }
    if (awaited) return this.#runAfter(awaited, module, link);
    if (this.loader.options.skipsUnused) link.table = tableOf(module, link);
    // One that has started has handed out its exports already, in a cycle.
    link.isWaiting = link.table?.mayWait === true && !link.hasStarted;
    return link.isWaiting ? undefined : this.#runBody(module, link, canWait);
  }

  #runBody(module: Module, link: Link, canWait: boolean): Promise<unknown> | undefined {
    try {
      bindImports(module, link);
    } catch (error) {
      this.askNode(module, error);
    }
    if (link.isOpen) publishExports(module, link);
    if (module.unit?.hasAwait && !canWait) {
      const message = `${module.filename} has a top-level await, so require() cannot load it. Use import.`;
      throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
    }
    const step = this.#runCode(module);
    return module.unit?.hasAwait ? (step as Promise<unknown>) : undefined;
  }

  #runAfter(awaited: Promise<void>[], module: Module, link: Link): Promise<unknown> {
    return Promise.all(awaited).then(() => this.#runBody(module, link, true));
  }
}
