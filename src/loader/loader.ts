import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { messageOf } from '../text/user-error.js';
import { assetExports, isAsset } from './assets.js';
import { bindImports, publishEarly, publishExports, styleOf } from './exports.js';
import { addedHandler, Extensions } from './extensions.js';
import { Module, needsAwait, waitsFor } from './module.js';
import type { Link } from './module.js';
import { createNamespace, importCommonJs } from './namespace.js';
import type { Getters, Namespace } from './namespace.js';
import { parseJson } from './own-files.js';
import { Resolver } from './resolver.js';
import type { Style, Target } from './resolver.js';
import { createScope, requireFrom } from './scope.js';
import type { Scope } from './scope.js';
import { createTsconfigLookup } from './tsconfig.js';
import { Units } from './units.js';
import type { UnitOptions } from './units.js';

const nodeRequire = createRequire(import.meta.filename);
const WHOLE = { use: 'namespace' as const, names: [], forwards: [] };

export interface LoaderOptions extends Omit<UnitOptions, 'tsconfigOf'> {
  root: string;
  /**
   * Given, packages are evaluated here too, and this is called for what only Node itself can load.
   * Left out, Node loads the packages.
   */
  cannotTake?: (what: string) => never;
  /** A built-in module or this package, for `require` or as an ES module imports it. */
  builtin?: (id: string, style: Style) => unknown;
  /** Called around the evaluation of each package that the project's own code asks for. */
  aroundPackage?: (module: Module, evaluate: () => void) => void;
}

/** Evaluates modules, each once until `forget`. Their compiled code is kept for good. */
export class Loader {
  /** Also `require.cache`. */
  readonly modules = Object.create(null) as Record<string, Module | undefined>;
  readonly units: Units;
  /** The module whose top level is running, up to its first `await`. */
  running?: Module;
  readonly #resolver: Resolver;
  readonly #targets = new Map<string, Record<Style, Map<string, Target>>>();
  readonly #scopes = new Map<string, Scope>();
  readonly #requiredByNode = new Set<string>();
  #hasCycle = false;
  #extensions?: Extensions;
  readonly #outside: { filename: string };

  constructor(readonly options: LoaderOptions) {
    const tsconfigOf = createTsconfigLookup();
    this.#resolver = new Resolver(tsconfigOf);
    this.units = new Units({ ...options, tsconfigOf });
    this.#outside = { filename: path.join(options.root, 'index.js') };
  }

  /** `require.extensions`. */
  get extensions(): object {
    const { cannotTake } = this.options;
    if (!cannotTake) return nodeRequire.extensions;
    return (this.#extensions ??= new Extensions(cannotTake, () => this.running)).table;
  }

  resolve(specifier: string, importer: string, style: Style): Target {
    let targets = this.#targets.get(importer);
    if (!targets) this.#targets.set(importer, (targets = { import: new Map(), require: new Map() }));
    let target = targets[style].get(specifier);
    if (!target) targets[style].set(specifier, (target = this.#resolver.resolve(specifier, importer, style)));
    return target;
  }

  async import(specifier: string, importer = this.#outside.filename): Promise<Namespace> {
    const module = this.#load(this.resolve(specifier, importer, 'import'), importer, 'import');
    await (this.#evaluate(module, importer, true) ?? module.pending);
    if (module.state === 'failed') throw module.error;
    return module.namespace ?? (module.imported ??= importCommonJs(module.exports, WHOLE, true));
  }

  require(specifier: string, importer = this.#outside.filename): unknown {
    const target = this.resolve(specifier, importer, 'require');
    if (target.kind === 'node') return this.#builtin(target.key, 'require');
    const module = this.#load(target, importer, 'require');
    // Code puts plain objects in `require.cache` to stand in for a module.
    if (!(module instanceof Module)) return (module as { exports: unknown }).exports;
    void this.#evaluate(module, importer, false);
    const { namespace } = module;
    if (!namespace) return module.exports;
    return 'module.exports' in namespace ? namespace['module.exports'] : namespace;
  }

  /** Drops every evaluated module but those that `keep` picks, and the packages that these have loaded. */
  forget(keep?: (module: Module) => boolean): void {
    const all = Object.values(this.modules).filter((module) => module instanceof Module);
    const kept = new Set(keep ? all.filter(keep) : []);
    for (const module of kept) for (const child of module.children) kept.add(child);
    const isSound = [...kept].every(({ state, target }) => state === 'done' && target.isPackage);
    for (const key in this.modules) {
      if (!isSound || !kept.has(this.modules[key] as Module)) Reflect.deleteProperty(this.modules, key);
    }
    this.#extensions?.forget(this.modules);
  }

  #builtin(id: string, style: Style): unknown {
    return this.options.builtin ? this.options.builtin(id, style) : nodeRequire(id);
  }

  /** The module for a target. A new one is linked with all that it imports, and none of them has run. */
  #load(target: Target, importer: string, style: Style): Module {
    const added: Module[] = [];
    this.#hasCycle = false;
    try {
      const module = this.#add(target, importer, style, added);
      if (this.#hasCycle) for (const each of added) if (each.link) publishEarly(each, each.link);
      return module;
    } catch (error) {
      for (const each of added) Reflect.deleteProperty(this.modules, each.target.key);
      throw error;
    }
  }

  #add(target: Target, importer: string, style: Style, added: Module[]): Module {
    const parent = this.modules[importer];
    if (target.kind === 'node') {
      const builtin = new Module(target, this.#outside);
      builtin.state = 'done';
      builtin.exports = this.#builtin(target.key, 'require');
      if (style === 'import' && this.options.builtin) builtin.namespace = this.#builtin(target.key, style) as Namespace;
      return builtin;
    }
    const known = this.modules[target.key];
    const module = known ?? new Module(target, parent ?? this.#outside);
    if (parent instanceof Module && !parent.children.includes(module)) parent.children.push(module);
    if (known?.link && known.state !== 'done' && !known.link.isPublished) {
      // Asked for again while it is being linked, or while it runs.
      if (known.link.isLinked && known.state === 'running') publishEarly(known, known.link);
      else if (!known.link.isLinked) this.#hasCycle = true;
    }
    if (known) return known;

    this.modules[target.key] = module;
    added.push(module);
    if (style === 'require' && (this.#extensions || !this.options.cannotTake)) {
      module.handler = addedHandler(this.extensions, target.path);
      if (module.handler) return module;
    }
    if (isAsset(target.path) && !parent?.target.isPackage) return module;
    const isForNode = target.kind === 'url' || /\.(?:node|wasm)$/.test(target.path) || isAsset(target.path);
    if (isForNode) this.options.cannotTake?.(target.path.endsWith('.node') ? 'a native addon' : target.path);
    if (isForNode || (target.isPackage && !this.options.cannotTake)) return module;

    module.unit = this.#orAskNode(module, () => this.units.get(target));
    if (module.unit.imports) this.#link(module, added);
    return module;
  }

  /** Where our reading of a package fails, Node's is the one that counts. */
  #orAskNode<T>(module: Module, step: () => T): T {
    try {
      return step();
    } catch (error) {
      if (module.target.isPackage) this.options.cannotTake?.(messageOf(error));
      throw error;
    }
  }

  #link(module: Module, added: Module[]): void {
    const { target, unit } = module;
    const link = { dependencies: [] as Module[] } as Link;
    if (target.isEsm || unit?.hasExports) module.exports = module.namespace = createNamespace();
    module.link = link;
    link.body = this.#call(module, (getters, bind) => Object.assign(link, { getters, bind })) as Link['body'];
    void link.body.next();
    const style = styleOf(module);
    for (const { specifier } of unit?.imports ?? []) {
      link.dependencies.push(this.#add(this.resolve(specifier, target.path, style), target.path, style, added));
    }
    link.bind(link.dependencies.map(({ namespace }) => namespace));
    link.isLinked = true;
  }

  #call(module: Module, declare?: (getters: Getters, bind: Link['bind']) => void): unknown {
    const { target, exports } = module;
    let scope = this.#scopes.get(target.key);
    if (!scope) this.#scopes.set(target.key, (scope = createScope(this, target)));
    module.require = scope.require;
    const context = { declare, meta: module.unit?.usesMeta ? scope.meta() : undefined };
    return module.unit?.run?.call(
      exports,
      context,
      scope.import,
      exports,
      scope.require,
      module,
      target.path,
      scope.folder,
    );
  }

  #as<T>(module: Module, run: () => T): T {
    const outer = this.running;
    this.running = module;
    try {
      return run();
    } finally {
      this.running = outer;
    }
  }

  /** Runs the module unless it has run. Returns a promise only where something has to be awaited. */
  #evaluate(module: Module, importer: string, canWait: boolean): Promise<void> | undefined {
    if (module.state === 'failed') throw module.error;
    if (module.state !== 'new') return undefined;
    module.state = 'running';
    const succeed = () => {
      Object.assign(module, { state: 'done', loaded: true, pending: undefined });
    };
    const fail = (error: unknown) => {
      // A module that `require` had to refuse has not started, so `import()` can still run it.
      if (!canWait && needsAwait(module)) Object.assign(module, { state: 'new', waitingFor: undefined });
      // As in Node, an ES module fails for good, and CommonJS gets another try.
      else if (module.namespace) Object.assign(module, { state: 'failed', error, pending: undefined });
      else Reflect.deleteProperty(this.modules, module.target.key);
      throw error;
    };
    try {
      let pending: Promise<unknown> | undefined;
      const run = () => void (pending = this.#run(module, canWait));
      const { aroundPackage } = this.options;
      if (aroundPackage && module.target.isPackage && !this.modules[importer]?.target.isPackage)
        aroundPackage(module, run);
      else run();
      if (pending) return (module.pending = pending.then(succeed, fail));
      succeed();
      return undefined;
    } catch (error) {
      return fail(error);
    }
  }

  #run(module: Module, canWait: boolean): Promise<unknown> | undefined {
    const { target, unit, link } = module;
    if (link) return this.#runLinked(module, link, canWait, 0);
    if (unit?.run) this.#as(module, () => this.#call(module));
    else if (unit) module.exports = parseJson(unit.source, target.path);
    else if (module.handler) {
      module.require = requireFrom(this, target.path);
      module.handler(module, target.path);
    } else if (isAsset(target.path)) module.exports = assetExports(target.path, this.options.root);
    else if (target.isEsm && canWait && !target.path.endsWith('.json')) {
      const url = target.kind === 'url' ? target.key : pathToFileURL(target.path).href;
      return import(url + target.key.slice(target.path.length)).then((found: Namespace) => (module.namespace = found));
    } else {
      // We are asked twice only if the module was deleted from our `require.cache`.
      if (this.#requiredByNode.has(target.path)) Reflect.deleteProperty(nodeRequire.cache, target.path);
      this.#requiredByNode.add(target.path);
      module.exports = nodeRequire(target.path);
      if (types.isModuleNamespaceObject(module.exports)) module.namespace = module.exports as Namespace;
    }
    return undefined;
  }

  #runLinked(module: Module, link: Link, canWait: boolean, from: number): Promise<unknown> | undefined {
    const { dependencies } = link;
    for (let index = from; index < dependencies.length; index++) {
      const dependency = dependencies[index] as Module;
      module.waitingFor = dependency;
      const pending = this.#evaluate(dependency, module.filename, canWait) ?? dependency.pending;
      if (pending && canWait && !waitsFor(dependency, module)) {
        return pending.then(() => this.#runLinked(module, link, true, index + 1));
      }
    }
    module.waitingFor = undefined;

    this.#orAskNode(module, () => bindImports(module, link));
    if (link.isOpen || module.unit?.hasAwait) publishExports(module, link);
    if (module.unit?.hasAwait && !canWait) {
      const message = `${module.filename} has a top-level await, so require() cannot load it. Use import.`;
      throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
    }
    const step = this.#as(module, () => link.body.next());
    if (!link.isPublished) publishExports(module, link, true);
    return module.unit?.hasAwait ? (step as Promise<unknown>) : undefined;
  }
}
