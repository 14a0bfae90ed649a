// Makes a linked module's namespace, and hands each importer what it imports.
import { isAsset } from './assets.js';
import type { Import } from './compiled.js';
import { follow, namesTakenBy } from './export-table.js';
import type { Link, Module } from './module.js';
import { createNamespace, defineConstant, defineExport, hasName, importCommonJs, namesOf } from './namespace.js';
import type { Getters, Namespace } from './namespace.js';
import { importError, originOf } from './origins.js';
import { isTypeScript, styleOf } from './resolver.js';

const { create, hasOwn } = Object;

/** Adds to `found` what `module` passes on with `export *`, and says whether more may come. */
function collectStars(module: Module, found: Getters, seen: Set<Module>, repeated: string[]): boolean {
  let isOpen = false;
  module.unit?.imports?.forEach(({ use }, index) => {
    const source = module.link?.dependencies[index];
    if (use !== 'star' || !source || seen.has(source)) return;
    seen.add(source);
    const getters = source.link?.hasNamespace ? source.link.getters : undefined;
    const values = (source.namespace ?? source.exports) as Namespace;
    for (const name of getters ? Object.keys(getters) : namesOf(values)) {
      if (name === 'default' || name === '__esModule') continue;
      if (found[name]) repeated.push(name);
      else found[name] = getters?.[name] ?? (() => values[name]);
    }
    if (getters ? collectStars(source, found, seen, repeated) : source.state !== 'done') isOpen = true;
  });
  return isOpen;
}

/** In the CommonJS that `tsc` writes, an export is undefined until it is set. Decorator metadata in a cycle relies on it. */
function undefinedUntilSet(get: () => unknown): () => unknown {
  return () => {
    try {
      return get();
    } catch (error) {
      if (error instanceof ReferenceError) return undefined;
      throw error;
    }
  };
}

/** Puts a linked module's exports on its namespace, in the order that the language gives them. */
export function publishExports(module: Module, link: Link): void {
  const namespace = (module.namespace ??= module.exports = createNamespace());
  const hasRun = module.state === 'done';
  let { getters } = link;
  let names = Object.keys(getters);
  if (module.unit?.imports?.some(({ use }) => use === 'star')) {
    getters = Object.assign(Object.create(null) as Getters, getters);
    const repeated: string[] = [];
    link.isOpen = collectStars(module, getters, new Set([module]), repeated);
    // A module with an ambiguous name has no routes.
    for (const name of link.table?.routes ? [] : repeated)
      if (originOf(module, name) === 'ambiguous') Reflect.deleteProperty(getters, name);
    names = Object.keys(getters).sort();
  }
  if (!Object.isExtensible(namespace)) names = names.filter((name) => name in namespace);
  const constants = hasRun ? (module.unit?.constants ?? []) : [];
  const isEarlyCommonJs = !hasRun && !module.target.isEsm && isTypeScript(module.filename);
  let next = 0;
  for (const name of names) {
    const get = getters[name] as () => unknown;
    // A value is cheaper to make, to read and to collect than a getter.
    if (name === constants[next]) defineConstant(namespace, constants[next++] as string, get());
    else defineExport(namespace, name, isEarlyCommonJs ? undefinedUntilSet(get) : get);
  }
  link.isPublished = true;
  if (hasRun) closeNamespace(module);
}

/** Its properties stay configurable, so that they can be replaced. */
export function closeNamespace({ namespace, target }: Module): void {
  if (target.isEsm) Object.preventExtensions(namespace);
}

/** Undefined for CommonJS. Most modules never need one, and it is the larger part of their cost. */
export function namespaceOf(module: Module): Namespace | undefined {
  const { link } = module;
  if (link?.hasNamespace && (!link.isPublished || (link.isOpen && module.state !== 'done'))) {
    publishExports(module, link);
    if (!link.isBound) bindEarly(module, link);
  }
  return module.namespace;
}

/** The functions of a module in a cycle may be called before its turn, and may use any import that has run. */
function bindEarly(module: Module, link: Link): void {
  link.isBound = true;
  const imports = (module.unit?.imports ?? []).map((wanted, index) => {
    const source = link.dependencies[index] as Module;
    const current = () =>
      source.namespace ?? importCommonJs(source.exports, wanted, styleOf(module.target) === 'import');
    return namespaceOf(source) ?? new Proxy<Namespace>({}, { get: (_, name: string) => current()[name] });
  });
  link.bind(imports);
}

function hasAll(values: Namespace, { names, forwards }: Import): boolean {
  for (let i = 0; i < names.length; i++) if (!hasOwn(values, names[i] as string)) return false;
  for (let i = 0; i < forwards.length; i++) if (!hasOwn(values, forwards[i]?.[0] as string)) return false;
  return true;
}

const picks = new WeakSet<Namespace>();

/** Takes each name straight from the module that declares it, so that the others behind an index file need not run. */
function pickNames(source: Module, wanted: Import): Namespace | undefined {
  const picked = create(null) as Namespace;
  for (const wantedName of [...namesTakenBy(wanted), ...(wanted.probed ?? [])]) {
    const origin = follow(source, wantedName);
    if (!origin) return undefined;
    const { link, name } = origin;
    link.wake();
    const { values } = link;
    const getters = values ? undefined : link.getters;
    defineExport(picked, wantedName, values ? () => values[name] : () => getters?.[name]?.());
  }
  picks.add(picked);
  return picked;
}

/** Leaves the modules as they would be if none had waited. */
export function stopWaiting(links: Link[]): void {
  for (const link of links) link.table = undefined;
  for (const link of links) {
    link.wake();
    const { imports, dependencies } = link;
    if (!imports?.some((held) => held && picks.has(held))) continue;
    link.bind(imports.map((held, at) => (held && picks.has(held) ? namespaceOf(dependencies[at] as Module) : held)));
  }
}

function importFrom(source: Module, wanted: Import, module: Module): Namespace | undefined {
  // `collectStars` reads the source itself.
  if (wanted.use === 'star' && source.state === 'done') return undefined;
  const { link, unit } = source;
  if (link && wanted.use === 'names') {
    if (link.isWaiting && unit?.locals?.length === link.table?.routes?.size) link.wake();
    if (link.values && hasAll(link.values, wanted)) return link.values;
    const picked = link.table && source.state === 'done' && !link.isPublished && pickNames(source, wanted);
    if (picked) return picked;
  }
  const imported = namespaceOf(source) ?? importCommonJs(source.exports, wanted, styleOf(module.target) === 'import');
  checkImport(module, wanted, source, imported);
  return imported;
}

/** Gives a module its imports, which have run unless they are in a cycle with it. */
export function bindImports(module: Module, link: Link): void {
  link.isBound = true;
  const wanted = module.unit?.imports ?? [];
  link.bind(link.dependencies.map((source, index) => importFrom(source, wanted[index] as Import, module)));
}

/** Throws if the module imports a name that is not there. */
function checkImport(module: Module, wanted: Import, source: Module, imported: Namespace): void {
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
  // A bundler would make up names for a style sheet or an image, such as a class or a component.
  if (missing === undefined || isAsset(source.filename)) return;
  // Node finds the names of CommonJS in its text, so a package may import one that is never set.
  if (module.target.isPackage && !source.namespace && source.unit?.source.includes(missing)) return;
  throw importError(module, wanted, missing);
}
