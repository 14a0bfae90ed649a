// The modules that stay loaded from test to test: Node's own, and this package.
import nodeModule, { isBuiltin } from 'node:module';
import { wrap } from '../../controls/intercept.js';
import type { Loader } from '../../loader/loader.js';
import { Module } from '../../loader/module.js';
import { createNamespace, defineExport, type Namespace } from '../../loader/namespace.js';
import { nodeRequire } from '../../loader/own-files.js';
import type { Style } from '../../loader/resolver.js';
import { requireFrom } from '../../loader/scope.js';
import { coverChildren } from './children.js';

/** Members of `node:module` that do not depend on which loader runs the modules. */
const HARMLESS =
  /^(?:builtinModules|globalPaths|isBuiltin|SourceMap|findSourceMap|constants|name|length|then|__esModule|default)$/;

interface Builtin {
  exports: Namespace;
  /** The values before any test could replace them. */
  original: PropertyDescriptorMap;
  namespace?: Namespace;
}

interface BuiltinHooks {
  /** Called once for each module. Returns what tests get in its place. */
  prepare(id: string, exports: Namespace): Namespace;
  lacks(what: string): never;
}

const partOfLoader = (key: string | symbol) => `Node's own module loader (module.${String(key)})`;

/** Code reaches `node:module` through its own `module` too. */
export function guardModuleClass(loader: Loader, lacks: BuiltinHooks['lacks']): void {
  Object.defineProperty(Module.prototype, 'constructor', { get: () => loader.require('node:module') });
  for (const key of ['require', 'load']) {
    const refuse = () => lacks(partOfLoader(`prototype.${key}`));
    Object.defineProperty(Module.prototype, key, { get: refuse, set: refuse });
  }
}

/** Has `process.getBuiltinModule` give what `require` gives. */
export function coverGetBuiltinModule(loader: Loader): void {
  wrap(process, 'getBuiltinModule', (real, _, [id]) =>
    typeof id === 'string' && isBuiltin(id) ? loader.require(id) : real(id),
  );
}

export class Builtins {
  readonly #byId = new Map<string, Builtin>();
  /** As under Node, a named import does not see a replaced function until `syncBuiltinESMExports`. */
  isSynced = false;

  constructor(private readonly hooks?: BuiltinHooks) {}

  get(id: string, style: Style, loader: Loader): unknown {
    let builtin = this.#byId.get(id);
    if (!builtin) {
      coverChildren(id, loader.options);
      const real = id === 'node:module' ? this.#moduleApi(loader) : (nodeRequire(id) as Namespace);
      const exports = this.hooks?.prepare(id, real) ?? real;
      builtin = { exports, original: Object.getOwnPropertyDescriptors(exports) };
      this.#byId.set(id, builtin);
    }
    return style === 'require' ? builtin.exports : (builtin.namespace ??= this.#namespaceOf(id, builtin));
  }

  #namespaceOf(id: string, { exports, original }: Builtin): Namespace {
    const namespace = createNamespace();
    const names = Object.keys(exports);
    for (const name of (id.startsWith('node:') ? [...names, 'default'] : names).sort()) {
      const isFixed = id !== 'node:module' && original[name] !== undefined && 'value' in original[name];
      const get = () => (isFixed && !this.isSynced ? (original[name]?.value as unknown) : exports[name]);
      defineExport(namespace, name, name === 'default' ? () => exports : get);
    }
    return Object.freeze(namespace);
  }

  /** `node:module`, which leads back to our loader. In a thread, code that would change how modules load is refused. */
  #moduleApi(loader: Loader): Namespace {
    const syncBuiltinESMExports = () => {
      this.isSynced = true;
      if (!this.hooks) nodeModule.syncBuiltinESMExports();
    };
    if (loader.opening) return Object.assign(loader.opening.api, { syncBuiltinESMExports });
    const own: Namespace = { createRequire: (base: string | URL) => requireFrom(loader, base), syncBuiltinESMExports };
    const refuse = (key: string | symbol) => this.hooks?.lacks(partOfLoader(key));
    const api: unknown = new Proxy(nodeModule, {
      get(target, key) {
        if (key === 'Module') return api;
        if (typeof key === 'string' && Object.hasOwn(own, key)) return own[key];
        const value: unknown = Reflect.get(target, key);
        if (typeof key !== 'string' || HARMLESS.test(key) || !Object.hasOwn(target, key)) return value;
        // Bundled code copies every member, and uses few. So a function counts only once it is called.
        const isPlainFunction = typeof value === 'function' && key !== 'prototype';
        return isPlainFunction
          ? new Proxy(value, { apply: (...call) => refuse(key) ?? (Reflect.apply(...call) as unknown) })
          : (refuse(key) ?? value);
      },
      set: (target, key, value) => refuse(key) ?? Reflect.set(target, key, value),
      defineProperty: (target, key, field) => refuse(key) ?? Reflect.defineProperty(target, key, field),
      construct: (target, args) => refuse('Module') ?? (Reflect.construct(target, args) as object),
    });
    return api as Namespace;
  }
}
