import path from 'node:path';
import { isAsset } from './assets.js';
import { Evaluator, type EvaluatorOptions } from './evaluator.js';
import { namespaceOf } from './exports.js';
import { addedHandler, Extensions } from './extensions.js';
import { Link, Module } from './module.js';
import { createNamespace, importCommonJs, type Namespace } from './namespace.js';
import { nodeRequire } from './own-files.js';
import { Resolver, styleOf, type Style, type Target } from './resolver.js';
import { createTsconfigLookup } from './tsconfig.js';
import { Units, type Unit, type UnitOptions } from './units.js';

const WHOLE = { use: 'namespace' as const, names: [], forwards: [] };

/** Equal requests are one object. There is no target if none was found. */
export interface Request {
  style: Style;
  specifier: string;
  importer: string;
  target?: Target;
}

export interface LoaderOptions extends EvaluatorOptions, Omit<UnitOptions, 'tsconfigOf'> {
  /** A built-in module or this package, for `require` or as an ES module imports it. */
  builtin?: (id: string, style: Style) => unknown;
  /** Called when a package's module is asked for that is loaded already. */
  onKnownPackage?: (module: Module) => void;
  /** Told of each request for a file. */
  onResolve?: (request: Request) => void;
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
  /** Those of each module's import statements. */
  readonly #requestsOf = new Map<Unit, Request[]>();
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
    return this.#targetOf(this.#request(specifier, importer, style));
  }

  /** Has it look at the project's files again. */
  refresh(): void {
    this.#tsconfigOf = createTsconfigLookup();
    this.#resolver = new Resolver(this.#tsconfigOf);
    this.#targets.clear();
    this.#requestsOf.clear();
    this.units.refresh();
  }

  async import(specifier: string, importer = this.#outside.filename): Promise<Namespace> {
    const parent = this.modules[importer];
    const module = this.#load(this.resolve(specifier, importer, 'import'), parent, 'import');
    if (this.#evaluator.starting) await this.#evaluator.starting;
    await (this.#evaluator.evaluate(module, parent, true) ?? module.pending);
    if (module.state === 'failed') throw module.error;
    return namespaceOf(module) ?? (module.imported ??= importCommonJs(module.exports, WHOLE, true));
  }

  require(specifier: string, importer = this.#outside.filename): unknown {
    const target = this.resolve(specifier, importer, 'require');
    if (target.kind === 'node') return this.#builtin(target.key, 'require');
    const parent = this.modules[importer];
    const module = this.#load(target, parent, 'require');
    // Code puts plain objects in `require.cache` to stand in for a module.
    if (!(module instanceof Module)) return (module as { exports: unknown }).exports;
    void this.#evaluator.evaluate(module, parent, false);
    const namespace = namespaceOf(module);
    if (!namespace) return module.exports;
    return 'module.exports' in namespace ? namespace['module.exports'] : namespace;
  }

  /** Drops every evaluated module but those that `keep` picks, and the packages that these have loaded. */
  forget(keep?: (module: Module) => boolean): void {
    const all = keep ? Object.values(this.modules) : [];
    const kept = new Set(all.filter((module): module is Module => module instanceof Module && keep?.(module) === true));
    for (const module of kept) for (const child of module.children) kept.add(child);
    const isSound = [...kept].every(({ state, target }) => state === 'done' && target.isPackage);
    for (const key in this.modules) {
      if (!isSound || !kept.has(this.modules[key] as Module)) Reflect.deleteProperty(this.modules, key);
    }
    this.#extensions?.forget(this.modules);
  }

  #request(specifier: string, importer: string, style: Style): Request {
    let targets = this.#targets.get(importer);
    if (!targets) this.#targets.set(importer, (targets = { import: new Map(), require: new Map() }));
    let request = targets[style].get(specifier);
    if (!request) targets[style].set(specifier, (request = { style, specifier, importer, target: undefined }));
    return request;
  }

  #targetOf(request: Request): Target {
    try {
      return (request.target ??= this.#resolver.resolve(request.specifier, request.importer, request.style));
    } finally {
      if (request.target?.kind !== 'node') this.options.onResolve?.(request);
    }
  }

  #builtin(id: string, style: Style): unknown {
    return this.options.builtin ? this.options.builtin(id, style) : nodeRequire(id);
  }

  /** The module for a target. A new one is linked with all that it imports, and none of them has run. */
  #load(target: Target, parent: Module | undefined, style: Style): Module {
    const added: Module[] = [];
    try {
      const module = this.#add(target, parent, style, added);
      this.#evaluator.prepare(added);
      const isChild = parent instanceof Module && target.kind !== 'node';
      if (isChild && !parent.children.includes(module)) parent.children.push(module);
      return module;
    } catch (error) {
      for (const each of added) Reflect.deleteProperty(this.modules, each.target.key);
      throw error;
    }
  }

  #add(target: Target, parent: Module | undefined, style: Style, added: Module[]): Module {
    if (target.kind === 'node') {
      const builtin = new Module(target, this.#outside);
      builtin.state = 'done';
      builtin.exports = this.#builtin(target.key, 'require');
      if (style === 'import' && this.options.builtin) builtin.namespace = this.#builtin(target.key, style) as Namespace;
      return builtin;
    }
    const known = this.modules[target.key];
    if (known && target.isPackage) this.options.onKnownPackage?.(known);
    if (known) return known;

    const module = (this.modules[target.key] = new Module(target, parent ?? this.#outside));
    added.push(module);
    if (style === 'require' && (this.#extensions || !this.options.cannotTake)) {
      module.handler = addedHandler(this.extensions, target.path);
      if (module.handler) return module;
    }
    if (!this.units.known(target.path) && !this.#isOurs(target, parent)) return module;
    try {
      module.unit = this.units.get(target);
    } catch (error) {
      this.#evaluator.askNode(module, error);
    }
    if (module.unit?.imports) this.#link(module, module.unit, added);
    return module;
  }

  /** Whether we compile the file. If not, it is an asset or is left to Node. */
  #isOurs(target: Target, parent: Module | undefined): boolean {
    if (isAsset(target.path) && !parent?.target.isPackage) return false;
    const isForNode = target.kind === 'url' || /\.(?:node|wasm)$/.test(target.path) || isAsset(target.path);
    if (isForNode) this.options.cannotTake?.(target.path.endsWith('.node') ? 'a native addon' : target.path);
    return !isForNode && !(target.isPackage && !this.options.cannotTake);
  }

  #link(module: Module, unit: Unit, added: Module[]): void {
    const { target } = module;
    const link = (module.link = new Link(module, target.isEsm || unit.hasExports === true, this.#evaluator));
    if (link.hasNamespace && unit.usesExports) module.exports = module.namespace = createNamespace();
    let requests = this.#requestsOf.get(unit);
    if (!requests) {
      requests = (unit.imports ?? []).map(({ specifier }) => this.#request(specifier, target.path, styleOf(target)));
      this.#requestsOf.set(unit, requests);
    }
    link.dependencies = requests.map((request) => this.#add(this.#targetOf(request), module, request.style, added));
  }
}
