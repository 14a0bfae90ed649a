import type { Import } from './compiled.js';
import type { Link, Module } from './module.js';
import { defineConstant, defineExport, hasName, namesOf } from './namespace.js';
import type { Getters, Namespace } from './namespace.js';
import { isTypeScript } from './resolver.js';
import { sourcePosition } from './source-trace.js';

/** Adds to `found` what `module` passes on with `export *`, and says whether more may come. */
function collectStars(module: Module, found: Getters, seen: Set<Module>): boolean {
  let isOpen = false;
  module.unit?.imports?.forEach(({ use }, index) => {
    const source = module.link?.dependencies[index];
    if (use !== 'star' || !source || seen.has(source)) return;
    seen.add(source);
    const getters = source.namespace && source.link?.getters;
    const values = (source.namespace ?? source.exports) as Namespace;
    for (const name of getters ? Object.keys(getters) : namesOf(values)) {
      if (name !== 'default' && name !== '__esModule') found[name] ??= getters?.[name] ?? (() => values[name]);
    }
    if (getters ? collectStars(source, found, seen) : source.state !== 'done') isOpen = true;
  });
  return isOpen;
}

/** Puts a linked module's exports on its namespace, in the order that the language gives them. */
export function publishExports(module: Module, link: Link, hasRun = false): void {
  const { namespace } = module;
  if (!namespace) return;
  let { getters } = link;
  let names = Object.keys(getters);
  if (module.unit?.imports?.some(({ use }) => use === 'star')) {
    getters = Object.assign(Object.create(null) as Getters, getters);
    link.isOpen = collectStars(module, getters, new Set([module]));
    names = Object.keys(getters).sort();
  }
  const constants = hasRun ? (module.unit?.constants ?? []) : [];
  let next = 0;
  for (const name of names) {
    const get = getters[name] as () => unknown;
    // A value is cheaper to make, to read and to collect than a getter.
    if (name === constants[next]) defineConstant(namespace, constants[next++] as string, get());
    else defineExport(namespace, name, get);
  }
  link.isPublished = true;
}

/** Throws if the module imports a name that is not there. */
export function checkImport(module: Module, wanted: Import, source: Module, imported: Namespace): void {
  const mayGrow = source.state !== 'done' && (source.link?.isOpen === true || !source.namespace);
  if (mayGrow) return;
  let missing = wanted.names.find((name) => !hasName(imported, name) && name !== 'default');
  if (source.namespace && wanted.names.includes('default') && !('default' in imported)) missing = 'default';
  for (const [name, exportedAs] of wanted.forwards) {
    if (name in imported) continue;
    // One file alone cannot show whether a name that it passes on is a type.
    if (!isTypeScript(module.filename)) missing = name;
    for (const exports of [module.namespace, module.link?.getters])
      if (exports) Reflect.deleteProperty(exports, exportedAs);
  }
  if (missing === undefined) return;
  const { line } = sourcePosition(module.unit, wanted.line, Number.MAX_SAFE_INTEGER);
  throw new SyntaxError(`${module.filename}:${line}: '${wanted.specifier}' has no export named '${missing}'`);
}
