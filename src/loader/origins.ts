// Follows an export to the module that declares it, without running any.
import type { Module } from './module.js';
import { isTypeScript } from './resolver.js';
import { sourcePosition } from './source-trace.js';
import type { Import } from './compiled.js';
import type { Unit } from './units.js';

export interface Origin {
  module: Module;
  name: string;
  /** Undefined where only running the module can show whether it has the export, as with CommonJS. */
  variable?: string;
}

const passesOn = ({ use, forwards }: Import) => use === 'star' || forwards.length > 0;

export function originOf(module: Module, name: string, trail: string[] = []): Origin | 'ambiguous' | undefined {
  const { unit, link } = module;
  if (!unit?.imports || !link?.hasNamespace) return { module, name };
  const variable = unit.locals?.find(([exported]) => exported === name)?.[1];
  if (variable !== undefined) return { module, name, variable };
  const whole = unit.namespaces?.find(([exported]) => exported === name);
  if (whole) return { module, name, variable: `*${link.dependencies[whole[1]]?.target.key}` };
  // Most modules behind an index file pass nothing on, and need no place in the trail.
  if (!unit.usesExports && !unit.imports.some(passesOn)) return undefined;
  const step = `${module.target.key}\0${name}`;
  if (trail.includes(step)) return undefined;
  trail.push(step);

  for (const [index, { forwards }] of unit.imports.entries()) {
    const forward = forwards.find(([, exported]) => exported === name);
    if (forward) return originOf(link.dependencies[index] as Module, forward[0], trail);
  }

  const stars = name === 'default' ? [] : link.dependencies.filter((_, at) => unit.imports?.[at]?.use === 'star');
  const found = stars.flatMap((source) => originOf(source, name, trail) ?? []);
  const origins = found.filter((each) => each !== 'ambiguous');
  const [first, ...others] = origins.filter((each) => each.variable !== undefined);
  const differs = (other: Origin) =>
    other.variable !== first?.variable || (other.module !== first?.module && !other.variable?.startsWith('*'));
  // In the CommonJS that a compiler writes, the first wins.
  if (module.target.isEsm && (origins.length < found.length || others.some(differs))) return 'ambiguous';
  const mayHave = origins.find((each) => each.module.state !== 'done' || name in Object(each.module.exports));
  return first ?? mayHave ?? origins[0] ?? (unit.usesExports ? { module, name } : undefined);
}

export function importError(module: Module, wanted: Import, name: string, isAmbiguous = false): SyntaxError {
  const { line } = sourcePosition(module.unit, wanted.line, Number.MAX_SAFE_INTEGER);
  const fault = isAmbiguous
    ? `gets '${name}' from more than one \`export *\`. Export one of them by name there.`
    : `has no export named '${name}'`;
  return new SyntaxError(`${module.filename}:${line}: '${wanted.specifier}' ${fault}`);
}

/** Each test links anew, so a unit is checked only once. A later change to its imports shows when they are bound. */
const checked = new WeakSet<Unit>();

/** Throws if a linked module imports a name that cannot be there. */
export function checkOrigins(module: Module): void {
  const { unit, link } = module;
  if (!unit?.imports || !link || checked.has(unit)) return;
  for (const [index, wanted] of unit.imports.entries()) {
    // One file alone cannot show whether a name that it passes on is a type.
    const passedOn = isTypeScript(module.filename) ? [] : wanted.forwards.map(([name]) => name);
    for (const name of [...wanted.names, ...passedOn]) {
      const source = link.dependencies[index] as Module;
      if (source.link?.unlinked?.table.routes?.has(name)) continue;
      const origin = originOf(source, name);
      if (typeof origin !== 'object') throw importError(module, wanted, name, origin === 'ambiguous');
    }
  }
  checked.add(unit);
}
