// Replaces an export for all that import it. Nothing is prepared for this, so other tests pay nothing.
import { publishExports } from './exports.js';
import type { Link, Module } from './module.js';
import type { Namespace } from './namespace.js';
import { originOf } from './origins.js';

type Modules = Record<string, Module | undefined>;

/** Code may put anything in `require.cache`. This file is bundled apart from the class, so `instanceof` cannot tell. */
export const allOf = (modules: Modules): Module[] =>
  Object.values(modules).filter((each): each is Module => each?.target !== undefined);

/** What each importer's code holds, and of which module. */
const holdersIn = (modules: Modules) =>
  allOf(modules).flatMap(({ link }) =>
    (link?.dependencies ?? []).map((source, index) => ({ source, held: link?.imports?.[index] })),
  );

/** The module that `import * as`, `import()` or `require` gave this object for. */
export function moduleOf(modules: Modules, object: object): Module | undefined {
  const own = allOf(modules).find((each) => [each.namespace, each.imported, each.exports].includes(object));
  return own ?? holdersIn(modules).find(({ held, source }) => held === object || source.exports === object)?.source;
}

function replaceLinked(modules: Modules, module: Module, link: Link, name: string, value: unknown): () => void {
  function use(get: () => unknown): void {
    link.getters[name] = get;
    if (link.values) link.values[name] = get();
    // Re-exports by name read from their source, but `export *` has copied the getter.
    for (const each of new Set([module, ...allOf(modules)])) {
      const hasCopy = each === module || each.unit?.imports?.some(({ use }) => use === 'star');
      if (hasCopy && each.link?.isPublished) publishExports(each, each.link);
    }
  }
  const original = link.getters[name] as () => unknown;
  link.isReplaced = true;
  use(() => value);
  return () => use(original);
}

/** For CommonJS and built-ins, of whose properties an ES module holds copies. */
function replaceProperty(modules: Modules, module: Module, name: string, value: unknown): () => void {
  const exports = Object(
    module.namespace && module.target.kind !== 'node' ? module.namespace : module.exports,
  ) as Namespace;
  const holders = () =>
    holdersIn(modules).flatMap(({ source, held }) => (source.target?.key === module.target.key && held ? [held] : []));
  function spread(): void {
    for (const held of name === 'default' ? [] : holders()) {
      const isCopy = held !== exports && 'value' in (Object.getOwnPropertyDescriptor(held, name) ?? {});
      if (isCopy) Reflect.defineProperty(held, name, { value: exports[name] });
    }
  }
  const original = Object.getOwnPropertyDescriptor(exports, name);
  function undo(): void {
    if (original) Reflect.defineProperty(exports, name, original);
    else Reflect.deleteProperty(exports, name);
    spread();
  }

  if (module.state === 'new') throw new Error(`'${name}' cannot be replaced before ${module.filename} has run.`);
  if (!(name in exports)) throw new Error(`${module.filename} has no export named '${name}'.`);
  Reflect.defineProperty(exports, name, original ? { value } : { value, configurable: true, writable: true });
  spread();
  if ([exports, ...holders()].every((held) => !(name in held) || Object.is(held[name], value))) return undo;
  undo();
  throw new Error(
    `'${name}' of ${module.filename} is read-only, so it cannot be replaced. Replace the whole module with mockModule, before it loads.`,
  );
}

/**
 * `target` is a module or its namespace. A re-export is replaced where it is declared, and that module's own code keeps
 * the real value. Gives the undo; several are undone last first. Throws where an importer would keep the real value.
 */
export function replaceExport(modules: Modules, target: object, name: string, value: unknown): () => void {
  const given = allOf(modules).find((each) => each === target) ?? moduleOf(modules, target);
  if (!given) throw new Error(`'${name}' cannot be replaced: the object is no module that this test has loaded.`);
  const origin = originOf(given, name);
  if (typeof origin !== 'object') throw new Error(`${given.filename} has no export named '${name}'.`);
  const { module, variable } = origin;
  return module.link && variable !== undefined
    ? replaceLinked(modules, module, module.link, origin.name, value)
    : replaceProperty(modules, module, origin.name, value);
}
