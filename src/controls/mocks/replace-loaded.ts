// What a late `mockModule` does for the code that has run with the real module.
import type { Module } from '../../loader/module.js';
import { namesOf, type Namespace } from '../../loader/namespace.js';
import { replaceExport } from '../../loader/replace-export.js';
import type { Target } from '../../loader/resolver.js';
import type { WorkerTest } from '../control.js';
import type { Callable } from './log-calls.js';
import { forTestOnly } from './passing-by.js';
import type { Reach } from './reach.js';

/** One call of `mockModule`. */
export interface Mocking {
  test: WorkerTest;
  reach: Reach;
  ModuleClass: typeof Module;
  specifier: string;
  caller: string;
}

/** Node and the runner use the same object, so only functions are replaced, and only for the test. */
function replaceInBuiltin({ test }: Mocking, real: Namespace, name: string, value: unknown): boolean {
  const present = real[name];
  if (typeof present !== 'function' || typeof value !== 'function') return false;
  test.undos.push(() => Reflect.set(real, name, present));
  return Reflect.set(real, name, forTestOnly(test, present as Callable, value as Callable, true));
}

function replaceInModule({ test: { loader, undos } }: Mocking, { key }: Target, name: string, value: unknown): boolean {
  try {
    undos.push(replaceExport(loader.modules, loader.modules[key] as object, name, value));
    return true;
  } catch {
    // It is read-only, which matters only if an importer uses it.
    return false;
  }
}

/** `import` statements are linked anew. Code that holds the exports object sees only changes to that. */
export function replaceLoaded(
  mocking: Mocking,
  target: Target,
  loaded: unknown,
  mock: Namespace,
  missing: Namespace,
): void {
  const { test, reach, specifier } = mocking;
  const real = Object(loaded) as Namespace;
  const what = `mock of '${specifier}'`;
  const uses = reach.usesOf(target.key);
  const all = [...new Set([...namesOf(real), ...uses.flatMap(({ name }) => name ?? [])])];
  const valueOf = (name: string) => (name in mock ? mock : missing)[name];
  // Reading some members of a built-in prints a warning, so the real one is read only where it has to be.
  const names = all.filter((name) => !(name in mock) || mock[name] !== real[name]);
  const keepsSome = names.length < all.length;

  const functions = names.flatMap((name) =>
    name in mock && typeof real[name] === 'function' ? [[real[name], name] as const] : [],
  );
  const replace = (name: string) =>
    target.kind === 'node'
      ? name in mock && replaceInBuiltin(mocking, real, name, mock[name])
      : (name in mock || name in missing) && replaceInModule(mocking, target, name, valueOf(name));
  const isHeld = uses.some((use) => use.isHeld);
  // `fs.promises` is the same object as `fs/promises`, with no import to show it.
  const isMember = /^node:.*\/promises$/.test(target.key);
  const spared = isHeld || isMember ? names.filter((name) => name !== 'default' && !replace(name)) : [];
  reach.checkImporters(what, target.key, { names, spared, isWhole: true });

  const module = test.loader.modules[target.key];
  reach.checkHolders(what, new Map(functions), module);
  if (module && keepsSome) for (const name of names) reach.checkInside(what, module, name);
}
