// Where each export of a package's ES module comes from. It is worked out once, and holds for every test.
import type { Import } from './compiled.js';
import type { ExportTable, Link, Module, Route } from './module.js';
import { originOf } from './origins.js';
import type { Unit } from './units.js';

const tables = new WeakMap<Unit, ExportTable>();

/** A module that has not finished is in a cycle with its importer. */
const tableIn = ({ state, link }: Module) => (state === 'done' ? link?.table : undefined);

export const namesTakenBy = ({ names, forwards }: Import): string[] => [...names, ...forwards.map(([name]) => name)];

function routesOf(module: Module, unit: Unit, sources: ExportTable['sources']): ExportTable['routes'] {
  const imports = unit.imports ?? [];
  const routes = new Map<string, Route>();
  for (const [name] of [...(unit.locals ?? []), ...(unit.namespaces ?? [])]) routes.set(name, 'own');
  for (const [index, { forwards }] of imports.entries())
    for (const [name, exported] of forwards) routes.set(exported, sources[index]?.routes ? { index, name } : 'own');

  for (const [index, { use }] of imports.entries()) {
    if (use !== 'star') continue;
    const passedOn = sources[index]?.routes;
    if (!passedOn) return undefined;
    for (const name of passedOn.keys()) {
      if (name === 'default' || name === '__esModule') continue;
      if (!routes.has(name)) routes.set(name, { index, name });
      else if (originOf(module, name) === 'ambiguous') return undefined;
    }
  }
  return routes;
}

/** To be called once the module's imports have had their turn. */
export function tableOf(module: Module, { dependencies }: Link): ExportTable | undefined {
  const { unit, target } = module;
  if (!unit || !target.isPackage || !target.isEsm) return undefined;
  const known = tables.get(unit);
  if (known?.sources.every((source, index) => source === tableIn(dependencies[index] as Module))) return known;

  const sources = dependencies.map(tableIn);
  const routes = routesOf(module, unit, sources);
  const isThere = (wanted: Import, index: number) => {
    const offered = sources[index]?.routes;
    return offered !== undefined && namesTakenBy(wanted).every((name) => offered.has(name));
  };
  const isClosed = !unit.hasAwait && sources.every((source) => source?.isClosed);
  const table = { sources, routes, mayWait: routes && unit.isInert && unit.imports?.every(isThere), isClosed };
  tables.set(unit, table);
  return table;
}

/** The module whose own code gives an export, and its name there. Undefined if the tables do not show it. */
export function follow(module: Module, name: string): { link: Link; name: string } | undefined {
  const { link } = module;
  const route = link?.table?.routes?.get(name);
  if (!link || !route) return undefined;
  return route === 'own' ? { link, name } : follow(link.dependency(route.index), route.name);
}
