// A class's text only says where it is worth asking the inspector, which is slow. The inspector says what is there.
import { types } from 'node:util';
import { isPlatforms, perClass, sourceOf } from './class-source.js';
import { inspectClosure, inspectPrivateFields } from './inspector.js';
import { type Ancestor, read } from './shape.js';

type Field = [name: string, value: unknown];

/** A use or a declaration of `#name`. */
const NATIVE = /(?<=\.)#[\p{ID_Continue}$]+|(?<=[\s{};/])#[\p{ID_Start}_$][\p{ID_Continue}$]*(?=\s*[=;}\n])/gu;
/** A compiler keeps a field in a WeakMap: `_Order_total.set(this, 0)` by tsc, `add(this, _total, 0)` by the others. */
const LOWERED =
  /(?<![\w$.])_[\p{ID_Continue}$]+(?=\.set\(this\b)|(?<=(?:__privateAdd\d*|FieldInitSpec\d*|_field_init\d*(?:\._\))?)\(this, ?)[\p{ID_Continue}$]+/gu;

const matchesIn = (source: string, pattern: RegExp) => [...new Set(source.match(pattern))];

/** esbuild numbers a variable whose name is taken, and the number must not depend on a file's other classes. */
const unnumbered = (variable: string) => variable.replace(/\d+$/, '');

function loweredFieldsOf(ancestor: Ancestor, variables: string[]): [string, WeakMap<object, unknown>][] {
  const type = read(ancestor.prototype, 'constructor') as object;
  const reachable = new Map(inspectClosure(type, [...variables, ...variables.map(unnumbered)]).reverse());
  return variables.flatMap((variable) => {
    const store = reachable.get(variable);
    if (!types.isWeakMap(store)) return [];
    const stem = unnumbered(variable);
    const name = reachable.has(stem) && !variables.includes(stem) ? stem : variable;
    return [[`#${name.replace(`_${ancestor.name}_`, '_').replace(/^_/, '')}`, store]];
  });
}

/** The classes of a chain that may have fields, the most derived first. */
const planOf = perClass((chain) => {
  const classes = chain
    .map((ancestor) => {
      const source = sourceOf(ancestor);
      return { ancestor, names: matchesIn(source, NATIVE), variables: matchesIn(source, LOWERED) };
    })
    .filter(({ ancestor, names, variables }) => names.length + variables.length > 0 && !isPlatforms(ancestor));
  if (classes.length === 0) return undefined;
  if (!process.features.inspector) return 'unreadable';
  return classes.map(({ ancestor, names, variables }) => ({
    names,
    stores: variables.length > 0 ? loweredFieldsOf(ancestor, variables) : [],
  }));
});

/** Babel and SWC store a descriptor in place of the value. */
function unwrapped(stored: unknown): unknown {
  const isDescriptor = typeof stored === 'object' && stored && Object.keys(stored).join() === 'writable,value';
  return isDescriptor ? read(stored, 'value') : stored;
}

/** The `#private` fields of an instance, whether or not a compiler has rewritten them. */
export function privateFieldsOf(value: object, chain: Ancestor[]): Field[] | 'unreadable' | undefined {
  const plan = planOf(chain);
  if (typeof plan !== 'object') return plan;
  const native = plan.some(({ names }) => names.length > 0) ? inspectPrivateFields(value) : [];
  const fields: Field[] = [];
  // Each class takes its fields from the end of the list. Those of Node's base classes are left over.
  for (const { names, stores } of plan) {
    const left = new Set(names);
    for (let index = native.length - 1; index >= 0; index--) {
      if (left.delete(native[index]?.[0] ?? '')) fields.unshift(...native.splice(index, 1));
    }
    const held = stores.filter(([, store]) => store.has(value));
    fields.unshift(...held.map(([name, store]): Field => [name, unwrapped(store.get(value))]));
  }
  return fields.length > 0 ? fields : undefined;
}

/** A minifier leaves no name to know a compiler's helper by: `t(this, e, 0)`. */
const HELPER_ARGUMENT = /(?<=\(this, ?)[\p{ID_Start}_$][\p{ID_Continue}$]*(?=[,)])/gu;

const namelessStoresOf = perClass((chain) =>
  chain.flatMap((ancestor) => {
    const variables = matchesIn(sourceOf(ancestor), HELPER_ARGUMENT);
    if (variables.length === 0 || !process.features.inspector || isPlatforms(ancestor)) return [];
    return loweredFieldsOf(ancestor, variables).map(([, store]) => store);
  }),
);

/** Whether minified code keeps fields for it. They are not printed, since their names change with each build. */
export const hasMinifiedFields = (value: object, chain: Ancestor[]): boolean =>
  namelessStoresOf(chain)?.some((store) => store.has(value)) ?? false;
