// Lets code change how a loader loads, in the ways that Node offers. Such a change is for good, so warm threads do without.
import nodeModule from 'node:module';
import type { Loader } from '../loader.js';
import { Module, needsAwait } from '../module.js';
import { styleOf } from '../resolver.js';
import { requireFrom } from '../scope.js';
import { createCommonJsClass } from './commonjs-class.js';
import { ModuleHooks } from './module-hooks.js';

export function openLoader(loader: Loader): void {
  const hooks = new ModuleHooks(loader);
  const { Class, requireOf, isPatched } = createCommonJsClass(loader, hooks);

  const own: Record<string, unknown> = {
    Module: Class,
    createRequire: (base: string | URL) => requireFrom(loader, base),
    register: hooks.register,
    registerHooks: hooks.registerHooks,
  };
  for (const [name, field] of Object.entries(Object.getOwnPropertyDescriptors(nodeModule))) {
    if (Object.hasOwn(Class, name)) Reflect.defineProperty(Class, name, { enumerable: field.enumerable });
    else if (field.enumerable) Reflect.set(Class, name, own[name] ?? Reflect.get(nodeModule, name));
  }

  /** CommonJS that an ES module imports goes through the hooks of `require.extensions` too. */
  function beforeImport(module: Module): void {
    const isCommonJs = module instanceof Class && !module.link && !module.target.isEsm;
    if (isCommonJs && module.state === 'new' && isPatched(module)) module.load(module.filename);
  }

  /** In CommonJS, an `import` statement stands for a call of `require`. */
  function dependency(module: Module, linked: Module, specifier: string): Module {
    if (styleOf(module.target) === 'import') return (beforeImport(linked), linked);
    // A package leaves the cache in order to learn of each module that requires it.
    const hasLeft = linked.target?.kind === 'file' && linked.state === 'done' && !loader.modules[linked.target.key];
    if (!(hasLeft || isPatched(module)) || needsAwait(linked)) return linked;
    const exports = module.require?.(specifier);
    if (linked.state !== 'new' && exports === (linked.namespace ?? linked.exports)) return linked;
    // While it counts as running, a stand-in may lack names that are imported, as it may in what `tsc` writes.
    return Object.assign(new Module(linked.target, module), { state: 'running', exports });
  }

  loader.opening = {
    api: Class,
    create: (target, parent) => new Class(target, parent),
    requireOf,
    beforeImport,
    dependency,
    targetOf: (specifier, importer, style) => hooks.targetOf(specifier, importer, style, 'import'),
    urlOf: (specifier, parentUrl) => hooks.resolve(specifier, parentUrl, 'import', 'import')?.url,
  };
}
