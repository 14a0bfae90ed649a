import { createRequire } from 'node:module';
import path from 'node:path';
import { isAsset } from './assets.js';
import { Evaluator } from './evaluator.js';
import { publishEarly, styleOf } from './exports.js';
import { addedHandler, Extensions } from './extensions.js';
import { Module } from './module.js';
import type { Link } from './module.js';
import { createNamespace, importCommonJs } from './namespace.js';
import type { Namespace } from './namespace.js';
import { Resolver } from './resolver.js';
import type { Style, Target } from './resolver.js';
import { createTsconfigLookup } from './tsconfig.js';
import { Units } from './units.js';
import type { UnitOptions } from './units.js';

const nodeRequire = createRequire(import.meta.filename);
const WHOLE = { use: 'namespace' as const, names: [], forwards: [] };

/** Equal requests are one object. There is no target if none was found. */
export interface Request {
  style: Style;
  specifier: string;
  importer: string;
  target?: Target;
}

export interface LoaderOptions extends Omit<UnitOptions, 'tsconfigOf'> {
  root: string;
  /**
   * Given, packages are evaluated here too, and this is called for what only Node itself can load.
   * Left out, Node loads the packages.
   */
  cannotTake?: (what: string) => never;
  /** A built-in module or this package, for `require` or as an ES module imports it. */
  builtin?: (id: string, style: Style) => unknown;
  /** Called when a package's module is asked for that is loaded already. */
  onKnownPackage?: (module: Module) => void;
  /** Told of each request for a file. */
  onResolve?: (request: Request) => void;
  /** Called around the evaluation of each package that the project's own code asks for. */
  aroundPackage?: (module: Module, evaluate: () => void) => void;
}

/** Evaluates modules, each once until `forget`. Their compiled code is kept for good. */
export class Loader {
  /** Also `require.cache`. */
  readonly modules = Object.create(null) as Record<string, Module | undefined>;
  readonly units: Units;
  readonly #evaluator = new Evaluator(this);
  #tsconfigOf = createTsconfigLookup();
  #resolver = new Resolver(this.#tsconfigOf);
  readonly #targets = new Map<string, Record<Style, Map<string, Request>>>();
  #hasCycle = false;
  #extensions?: Extensions;
  readonly #outside: { filename: string };

  constructor(readonly options: LoaderOptions) {
    this.units = new Units({ ...options, tsconfigOf: (file) => this.#tsconfigOf(file) });
    this.#outside = { filename: path.join(options.root, 'index.js') };
  }

  /** The module whose top level is running, up to its first `await`. */
  get running(): Module | undefined {
    return this.#evaluator.running;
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
    let request = targets[style].get(specifier);
    if (!request) targets[style].set(specifier, (request = { style, specifier, importer }));
    try {
      return (request.target ??= this.#resolver.resolve(specifier, importer, style));
    } finally {
      if (request.target?.kind !== 'node') this.options.onResolve?.(request);
    }
  }

  /** Has it look at the project's files again. */
  refresh(): void {
    this.#tsconfigOf = createTsconfigLookup();
    this.#resolver = new Resolver(this.#tsconfigOf);
    this.#targets.clear();
    this.units.refresh();
  }

  async import(specifier: string, importer = this.#outside.filename): Promise<Namespace> {
    const module = this.#load(this.resolve(specifier, importer, 'import'), importer, 'import');
    await (this.#evaluator.evaluate(module, importer, true) ?? module.pending);
    if (module.state === 'failed') throw module.error;
    return module.namespace ?? (module.imported ??= importCommonJs(module.exports, WHOLE, true));
  }

  require(specifier: string, importer = this.#outside.filename): unknown {
    const target = this.resolve(specifier, importer, 'require');
    if (target.kind === 'node') return this.#builtin(target.key, 'require');
    const module = this.#load(target, importer, 'require');
    // Code puts plain objects in `require.cache` to stand in for a module.
    if (!(module instanceof Module)) return (module as { exports: unknown }).exports;
    void this.#evaluator.evaluate(module, importer, false);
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
    if (parent instanceof Module && !(known && parent.children.includes(module))) parent.children.push(module);
    if (known?.link && known.state !== 'done' && !known.link.isPublished) {
      // Asked for again while it is being linked, or while it runs.
      if (known.link.isLinked && known.state === 'running') publishEarly(known, known.link);
      else if (!known.link.isLinked) this.#hasCycle = true;
    }
    if (known && target.isPackage) this.options.onKnownPackage?.(known);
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

    module.unit = this.#evaluator.orAskNode(module, () => this.units.get(target));
    if (module.unit.imports) this.#link(module, added);
    return module;
  }

  #link(module: Module, added: Module[]): void {
    const { target, unit } = module;
    const link = { dependencies: [] as Module[] } as Link;
    if (target.isEsm || unit?.hasExports) module.exports = module.namespace = createNamespace();
    module.link = link;
    link.body = this.#evaluator.call(module, (getters, bind) => Object.assign(link, { getters, bind })) as Link['body'];
    void link.body.next();
    const style = styleOf(module);
    for (const { specifier } of unit?.imports ?? []) {
      link.dependencies.push(this.#add(this.resolve(specifier, target.path, style), target.path, style, added));
    }
    link.bind(link.dependencies.map(({ namespace }) => namespace));
    link.isLinked = true;
  }
}
