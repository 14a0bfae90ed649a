import path from 'node:path';
import { messageOf } from '../model/user-error.js';
import { isAsset } from './assets.js';
import { Evaluator, type EvaluatorOptions } from './evaluator.js';
import { namespaceOf, stopWaiting } from './exports.js';
import { addedHandler, Extensions } from './extensions.js';
import { importInText } from './import-in-text.js';
import { Link, Module, type Unlinked } from './module.js';
import { createNamespace, importCommonJs, type Namespace } from './namespace.js';
import { nodeRequire } from './own-files.js';
import { Resolver, styleOf, type Request, type Style, type Target } from './resolver.js';
import { MAIN, type Opening } from './scope.js';
import { Shortcuts, type Shortcut } from './shortcuts.js';
import { createTsconfigLookup } from './tsconfig.js';
import { Units, type Unit, type UnitOptions } from './units.js';

const WHOLE = { use: 'namespace' as const, names: [], forwards: [] };

export interface LoaderOptions extends EvaluatorOptions, Omit<UnitOptions, 'tsconfigOf' | 'importInText'> {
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
  modules = Object.create(null) as Record<string, Module | undefined>;
  /** By a target's key, what `import` and `require` give in its place. */
  standIns?: Map<string, Module>;
  readonly units: Units;
  /** The importer of what no module asks for. */
  readonly outside: string;
  opening?: Opening;
  /** `require.main`, and the key of the module that is the program. */
  main?: object = MAIN;
  mainKey?: string;
  readonly #evaluator = new Evaluator(this);
  #tsconfigOf = createTsconfigLookup();
  #resolver = new Resolver(this.#tsconfigOf);
  readonly #targets = new Map<string, Record<Style, Map<string, Request>>>();
  /** Those of each module's import statements. */
  readonly #requestsOf = new Map<Unit, Request[]>();
  readonly #shortcuts = new Shortcuts(this.#requestsOf);
  #takesShortcuts = true;
  #extensions?: Extensions;
  readonly #outside: { filename: string };

  constructor(readonly options: LoaderOptions) {
    this.units = new Units({
      ...options,
      tsconfigOf: (file) => this.#tsconfigOf(file),
      importInText: (file) => importInText((specifier) => this.import(specifier, file)),
    });
    this.outside = path.join(options.root, 'index.js');
    this.#outside = { filename: this.outside };
  }

  /** The module whose top level is running, up to its first `await`. */
  get running(): Module | undefined {
    return this.#evaluator.running;
  }

  /** `require.extensions`. */
  get extensions(): object {
    if (this.opening) return this.opening.api._extensions;
    const { cannotTake } = this.options;
    if (!cannotTake) return nodeRequire.extensions;
    return (this.#extensions ??= new Extensions(cannotTake, () => this.running)).table;
  }

  resolve(specifier: string, importer: string, style: Style): Target {
    return this.#targetOf(this.#request(specifier, importer, style));
  }

  targetAt(file: string, suffix?: string): Target {
    return this.#resolver.targetAt(file, suffix);
  }

  /** Has it look at the project's files again. */
  refresh(): void {
    this.#tsconfigOf = createTsconfigLookup();
    this.#resolver = new Resolver(this.#tsconfigOf);
    this.#targets.clear();
    this.#requestsOf.clear();
    this.#shortcuts.clear();
    this.units.refresh();
  }

  async import(specifier: string, importer = this.outside, from?: Target): Promise<Namespace> {
    const parent = this.modules[importer];
    const hooked = this.opening?.targetOf(specifier, from ?? this.targetAt(importer), 'import');
    const module = this.#load(hooked ?? this.resolve(specifier, importer, 'import'), parent, 'import');
    this.opening?.beforeImport(module);
    if (this.#evaluator.starting) await this.#evaluator.starting;
    await (this.#evaluator.evaluate(module, parent, true) ?? module.pending);
    if (module.state === 'failed') throw module.error;
    return namespaceOf(module) ?? (module.imported ??= importCommonJs(module.exports, WHOLE, true));
  }

  require(specifier: string, importer = this.outside): unknown {
    const target = this.resolve(specifier, importer, 'require');
    const standIn = this.standIns?.get(target.key);
    if (standIn) return standIn.exports;
    if (target.kind === 'node') return this.modules[specifier]?.exports ?? this.#builtin(target.key, 'require');
    const parent = this.modules[importer];
    return this.exportsOf(this.#load(target, parent, 'require'), parent);
  }

  /** What `require` gives for a module, which runs now unless it has. */
  exportsOf(module: Module, parent: Module | undefined): unknown {
    // Code puts plain objects in `require.cache` to stand in for a module.
    if (!(module instanceof Module)) return (module as { exports: unknown }).exports;
    void this.#evaluator.evaluate(module, parent, false);
    const namespace = namespaceOf(module);
    if (!namespace) return module.exports;
    return 'module.exports' in namespace ? namespace['module.exports'] : namespace;
  }

  /** Evaluates a module that was made elsewhere, from its file or from `source`. */
  run(module: Module, source?: string): void {
    const parent = module.parent instanceof Module ? module.parent : undefined;
    const isLinked = module.unit !== undefined && !module.loaded && source === undefined;
    if (!isLinked) {
      if (module.hasNamespace) module.exports = {};
      Object.assign(module, { unit: undefined, link: undefined, namespace: undefined });
      const target = source === undefined ? module.target : { ...module.target, source };
      this.#linking((added) => this.#compile(module, target, parent, added));
    }
    module.state = 'new';
    void this.#evaluator.evaluate(module, parent, false);
  }

  /** Evaluates a file as the program. As under Node, CommonJS runs at once, and an ES module in a promise's turn. */
  async runMain(file: string): Promise<void> {
    const target = this.resolve(file, this.outside, 'require');
    this.mainKey = target.key;
    this.main = undefined;
    const module = this.#load(target, undefined, 'import');
    if (!target.isEsm) this.main = Object.assign(module, { id: '.', parent: null });
    if (target.isEsm || this.#evaluator.starting) await this.#evaluator.starting;
    await this.#evaluator.evaluate(module, undefined, true);
  }

  /** For code that looks at `modules`. From now until `forget`, it holds every module that has been imported. */
  linkSkipped(): void {
    if (!this.#takesShortcuts) return;
    this.#takesShortcuts = false;
    for (const module of Object.values(this.modules)) module?.link?.linkAll();
  }

  /** For code that is about to change what modules import, and has to find every importer bound. */
  runSkipped(): void {
    this.linkSkipped();
    stopWaiting(Object.values(this.modules).flatMap((module) => module?.link ?? []));
  }

  /** Drops every evaluated module but those that `keep` picks, and the packages that these have loaded. */
  forget(keep?: (module: Module) => boolean): void {
    // A kept module must find all that is below it kept too.
    if (keep) this.#shortcuts.clear();
    const learns = !keep && this.#takesShortcuts;
    this.#takesShortcuts = true;
    const all = keep ? Object.values(this.modules) : [];
    const kept = new Set(all.filter((module): module is Module => module instanceof Module && keep?.(module) === true));
    for (const module of kept) for (const child of module.children) kept.add(child);
    const isSound = [...kept].every(({ state, target }) => state === 'done' && target.isPackage);
    for (const key in this.modules) {
      const module = this.modules[key] as Module;
      if (learns) this.#shortcuts.learn(module);
      if (!isSound || !kept.has(module)) Reflect.deleteProperty(this.modules, key);
    }
    for (const module of kept) module.isLeftOver = true;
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
    if (this.options.builtin) return this.options.builtin(id, style);
    return (id === 'node:module' && this.opening?.api) || nodeRequire(id);
  }

  /** The module for a target. A new one is linked with all that it imports, and none of them has run. */
  #load(target: Target, parent: Module | undefined, style: Style): Module {
    const known = this.#known(target);
    const module = known ?? this.#linking((added) => this.#add(target, parent, style, added));
    const isChild = parent instanceof Module && target.kind !== 'node';
    if (isChild && !(known && parent.children.includes(module))) parent.children.push(module);
    return module;
  }

  /** If linking fails, none of the modules that it added stays. */
  #linking<T>(link: (added: Module[]) => T): T {
    const added: Module[] = [];
    try {
      const result = link(added);
      this.#evaluator.prepare(added);
      return result;
    } catch (error) {
      for (const each of added) Reflect.deleteProperty(this.modules, each.target.key);
      throw error;
    }
  }

  /** The stand-in for a target, or the module that is loaded for it. */
  #known(target: Target): Module | undefined {
    const standIn = this.standIns?.get(target.key);
    if (standIn || target.kind === 'node') return standIn;
    const known = this.modules[target.key];
    if (known && target.isPackage) this.options.onKnownPackage?.(known);
    return known;
  }

  #add(target: Target, parent: Module | undefined, style: Style, added: Module[]): Module {
    if (target.kind === 'node') {
      const builtin = new Module(target, this.#outside);
      builtin.state = 'done';
      builtin.exports = this.#builtin(target.key, 'require');
      if (style === 'import' && this.options.builtin) builtin.namespace = this.#builtin(target.key, style) as Namespace;
      return builtin;
    }
    const from = parent ?? this.#outside;
    const module = (this.modules[target.key] = this.opening?.create(target, from) ?? new Module(target, from));
    added.push(module);
    if (style === 'require' && (this.opening || this.#extensions || !this.options.cannotTake)) {
      module.handler = addedHandler(this.extensions, target.path);
      if (module.handler) return module;
    }
    this.#compile(module, target, parent, added);
    return module;
  }

  /** Gives the module its code and its imports. Without code, it is an asset or is left to Node. */
  #compile(module: Module, target: Target, parent: Module | undefined, added: Module[]): void {
    const isHooked = target.source !== undefined;
    if (!isHooked && !this.units.known(target.path) && !this.#isOurs(target, parent)) return;
    try {
      module.unit = this.units.get(target);
    } catch (error) {
      if (isHooked || !target.isPackage) throw error;
      // Where our reading of a package fails, Node's is the one that counts.
      return this.options.cannotTake?.(messageOf(error));
    }
    if (module.unit.imports) this.#link(module, module.unit, added);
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
    const shortcut = this.#takesShortcuts && this.#shortcuts.of(unit);
    if (shortcut) link.unlinked = this.#passOver(module, requests, shortcut, added);
    else link.dependencies = requests.map((request) => this.#dependency(module, request, added));
  }

  #dependency(module: Module, request: Request, added: Module[]): Module {
    const hooked = this.opening?.targetOf(request.specifier, module.target, request.style);
    const found = hooked ?? this.#targetOf(request);
    return this.#known(found) ?? this.#add(found, module, request.style, added);
  }

  /** Links only the modules below a waiting one that have to run. */
  #passOver(module: Module, own: Request[], { table, requests, busy }: Shortcut, added: Module[]): Unlinked {
    for (let index = 0; index < requests.length; index++) this.options.onResolve?.(requests[index] as Request);
    const link = (index: number) => {
      const dependency = this.#dependency(module, own[index] as Request, []);
      // All that does something has run by then, so this only has it wait.
      if (module.state === 'done') void this.#evaluator.evaluate(dependency, module, false);
      return dependency;
    };
    return { table, busy: busy.map((request) => this.#dependency(module, request, added)), link };
  }
}
