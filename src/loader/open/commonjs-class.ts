// Node's `Module` class over our loader. Each step calls the next through the class, where libraries patch it.
import nodeModule, { isBuiltin } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { messageOf } from '../../model/user-error.js';
import { isAsset } from '../assets.js';
import { sourceOf } from '../compiled.js';
import { CODE_EXTENSIONS, type Handler } from '../extensions.js';
import type { Loader } from '../loader.js';
import { Module } from '../module.js';
import { readBytes } from '../own-files.js';
import type { Target } from '../resolver.js';
import { resolveFrom } from '../scope.js';
import type { ModuleHooks } from './module-hooks.js';

type Parent = { filename?: string | null } | null | undefined;
type Require = (specifier: string) => unknown;

const WRAPPER = ['(function (exports, require, module, __filename, __dirname) { ', '\n});'];

/** Libraries look in the trace for who called `require`, and pass over Node's own frames. So these two look like Node's. */
const unseen = vm.runInThisContext(
  `({
    method: (Module) => function require(id) { return Module._load(id, this, false); },
    boundTo: (module) => function require(id) { return module.require(id); },
  })`,
  { filename: 'node:difflogtest/require' },
) as { method(Class: object): Require; boundTo(module: Module): Require };

export function createCommonJsClass(loader: Loader, hooks: ModuleHooks) {
  /** The text that a module was handed from its file. Any other is the work of a hook. */
  const ownText = new WeakMap<Module, string>();
  const importerOf = (parent: Parent) => parent?.filename ?? loader.outside;

  const runFile: Handler = (module) => loader.run(module);
  const runCode: Handler = (module, file) => {
    const isWatched = module._compile !== original._compile || isWrapped();
    if (!isWatched || isAsset(file)) return loader.run(module);
    const text = module.target.source ?? sourceOf(module.target, readBytes(file));
    ownText.set(module, text);
    module._compile(text, file);
  };
  const isWrapped = () => Class.wrap('') !== WRAPPER.join('');

  class Class extends Module {
    static _extensions = Object.assign(Object.create(null) as Record<string, Handler>, {
      ...Object.fromEntries(CODE_EXTENSIONS.map((name) => [name, runCode])),
      '.json': runFile,
      '.node': runFile,
    }) as Record<string, Handler>;
    static wrapper = [...WRAPPER];
    static wrap = (code: string) => `${Class.wrapper[0]}${code}${Class.wrapper[1]}`;

    static get _cache() {
      return loader.modules;
    }

    static set _cache(modules) {
      loader.modules = modules;
    }

    static _resolveFilename(this: void, request: string, parent: Parent, _?: boolean, options?: object): string {
      return isBuiltin(request) ? request : resolveFrom(loader, importerOf(parent), request, options);
    }

    static _load(this: void, request: string, parent: Parent): unknown {
      const isOwnStep = Class._resolveFilename === original._resolveFilename || request.startsWith('node:');
      const name = isOwnStep ? request : Class._resolveFilename(request, parent, false);
      const importer = parent instanceof Module ? parent : undefined;
      const from = importer?.target ?? loader.targetAt(importerOf(parent));
      const target =
        hooks.targetOf(name, from, 'require', 'require') ?? loader.resolve(name, importerOf(parent), 'require');
      if (target.kind === 'node') return loader.require(name);
      const standIn = loader.standIns?.get(target.key);
      if (standIn) return standIn.exports;
      const known = loader.modules[target.key];
      if (known && target.isPackage) loader.options.onKnownPackage?.(known);
      const module = known ?? (loader.modules[target.key] = new Class(target, importer ?? { filename: from.path }));
      if (importer && !importer.children.includes(module)) importer.children.push(module);
      if (module instanceof Class && module.state === 'new') module.load(module.filename);
      return loader.exportsOf(module, importer);
    }

    declare require: Require;

    /** The loader gives a target. Other code gives a name, and fills the module or loads it by itself. */
    constructor(id: string | Target = '', parent?: Module['parent']) {
      super(typeof id === 'string' ? loader.targetAt(path.resolve(id || 'index.js')) : id, parent as Module);
      // It would hide the one that all modules share.
      Reflect.deleteProperty(this, 'require');
      if (typeof id === 'string') this.state = 'done';
    }

    load(file: string): void {
      this.#moveTo(file);
      const parts = path.basename(file).split('.');
      const endings = parts.slice(1).map((_, index) => `.${parts.slice(index + 1).join('.')}`);
      const handler = Class._extensions[endings.find((ending) => Class._extensions[ending]) ?? '.js'] as Handler;
      Object.assign(this, { state: 'running', handler: undefined });
      try {
        handler(this, file);
      } catch (error) {
        if (this.state === 'running') this.state = 'new';
        if (!this.link && loader.modules[this.target.key] === this)
          Reflect.deleteProperty(loader.modules, this.target.key);
        throw error;
      }
      // The handler made the exports by itself.
      if (this.state === 'running')
        Object.assign(this, { state: 'done', loaded: true, link: undefined, namespace: undefined });
    }

    override _compile(text: string, file: string): unknown {
      if (isWrapped() || loader.running === this) return this.#runWrapped(text, file);
      this.#moveTo(file);
      return loader.run(this, text === ownText.get(this) ? undefined : text.replace(/^#!/, '//'));
    }

    #moveTo(file: string): void {
      if (file && file !== this.target.path) Object.assign(this, { target: loader.targetAt(path.resolve(file)) });
    }

    #runWrapped(text: string, file: string): unknown {
      let run: (...args: unknown[]) => unknown;
      try {
        run = vm.runInThisContext(Class.wrap(text), { filename: file }) as typeof run;
      } catch (cause) {
        if (!isWrapped()) throw cause;
        const why = 'A library such as rewire has changed Module.wrapper, which works only for JavaScript in CommonJS';
        throw new SyntaxError(`${file}: ${messageOf(cause)}. ${why}. Export what the test needs instead.`, { cause });
      }
      return run.call(this.exports, this.exports, requireOf(this), this, file, path.dirname(file));
    }
  }

  function requireOf(module: Module): NodeJS.Require {
    const resolve = (request: string, options?: object) => Class._resolveFilename(request, module, false, options);
    const paths = (request: string) => nodeModule.createRequire(module.filename).resolve.paths(request);
    return Object.assign(unseen.boundTo(module), {
      resolve: Object.assign(resolve, { paths }),
      main: loader.main,
      extensions: Class._extensions,
      cache: loader.modules,
    }) as unknown as NodeJS.Require;
  }

  Object.defineProperty(Class, 'name', { value: 'Module' });
  Class.prototype.require = unseen.method(Class);
  // Ours follow from the target, and Node's can be assigned.
  for (const name of ['id', 'filename', 'path', 'paths']) {
    Object.defineProperty(Class.prototype, name, {
      get(this: Module): unknown {
        return Reflect.get(Module.prototype, name, this);
      },
      set(this: Module, value: unknown) {
        Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
      },
    });
  }

  const stepsOf = (module: Module): Record<string, unknown> => ({
    ...Class._extensions,
    _load: Class._load,
    _resolveFilename: Class._resolveFilename,
    ...Object.fromEntries(['require', 'load', '_compile'].map((name) => [name, Reflect.get(module, name)])),
  });
  const original = stepsOf(Class.prototype);
  const isPatched = (module: Module) => Object.entries(stepsOf(module)).some(([name, step]) => step !== original[name]);

  return { Class, requireOf, isPatched };
}
