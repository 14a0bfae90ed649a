// `mockModule(specifier, factory)`.
import { isAsset } from '../../loader/assets.js';
import { publishExports } from '../../loader/exports.js';
import type { Loader } from '../../loader/loader.js';
import type { Module } from '../../loader/module.js';
import { namesOf, type Namespace } from '../../loader/namespace.js';
import { allOf } from '../../loader/replace-export.js';
import { isOwnPackage, styleOf, type Style, type Target } from '../../loader/resolver.js';
import { messageOf } from '../../model/user-error.js';
import type { WorkerTest } from '../control.js';
import { asRunner } from './passing-by.js';
import { replaceLoaded, type Mocking } from './replace-loaded.js';
import { standInFor, tripwire } from './stand-in.js';

/** A package may have one file for `import` and another for `require`. The caller's own comes first. */
function targetsOf({ test: { loader }, specifier, caller }: Mocking): [Target, ...Target[]] {
  if (isOwnPackage(specifier) || /^(?:node:)?module$/.test(specifier))
    throw new Error(`mockModule cannot replace '${specifier}', which the runner needs.`);
  const isImported = loader.modules[caller]?.link && styleOf(loader.targetAt(caller)) === 'import';
  const styles: Style[] = isImported ? ['import', 'require'] : ['require', 'import'];
  const targets = new Map<string, Target>();
  const errors: unknown[] = [];
  for (const style of styles) {
    try {
      const target = loader.resolve(specifier, caller, style);
      targets.set(target.key, target);
    } catch (error) {
      errors.push(error);
    }
  }
  const [first, ...others] = targets.values();
  if (!first) throw new Error(`mockModule has nothing to replace. ${messageOf(errors[0])}`);
  return [first, ...others];
}

/** A shared package must neither bring in the real module from an earlier test, nor take the mock to a later one. */
function unshare({ loader, settings, undos }: WorkerTest): void {
  if (settings.sharedPackages.length === 0) return;
  const used = new Set(allOf(loader.modules).filter(({ isLeftOver }) => !isLeftOver));
  for (const module of used) for (const child of module.children ?? []) used.add(child);
  for (const module of allOf(loader.modules))
    if (!used.has(module)) Reflect.deleteProperty(loader.modules, module.target.key);
  undos.push(() => loader.forget());
}

function loadReal(loader: Loader, target: Target, caller: string): unknown {
  const standIn = loader.standIns?.get(target.key);
  loader.standIns?.delete(target.key);
  try {
    return loader.require(target.path, caller);
  } finally {
    if (standIn) loader.standIns?.set(target.key, standIn);
  }
}

/** What a module of the project exports, read without running it. An `export *` of its mock has to pass these on. */
function declaredNames(loader: Loader, target: Target, seen = new Set<string>()): string[] {
  if (target.isPackage || target.kind === 'node' || isAsset(target.path) || seen.has(target.key)) return [];
  seen.add(target.key);
  try {
    const { locals = [], namespaces = [], imports = [] } = loader.units.get(target);
    const passedOn = imports.flatMap(({ use, specifier, forwards }) =>
      use === 'star'
        ? declaredNames(loader, loader.resolve(specifier, target.path, styleOf(target)), seen)
        : forwards.map(([, name]) => name),
    );
    return [...[...locals, ...namespaces].map(([name]) => name), ...passedOn];
  } catch {
    // A module may be mocked just because it cannot be loaded here.
    return [];
  }
}

/** The real object's members may be replaced, and a fake that calls the original would then call itself. */
function copyOf(real: unknown): unknown {
  if (typeof real !== 'object' || real === null) return real;
  const prototype = Reflect.getPrototypeOf(real);
  return prototype === null || prototype === Object.prototype ? { ...real } : real;
}

/** Gives the stand-in to every `import` statement that was linked to the module. */
function relink(loader: Loader, standIn: Module): void {
  const modules = allOf(loader.modules);
  for (const { link } of modules) {
    link?.dependencies.forEach((source, index) => {
      if (source.target?.key !== standIn.target.key) return;
      link.dependencies[index] = standIn;
      if (link.imports) link.bind(link.imports.with(index, standIn.namespace));
    });
  }
  for (const module of modules)
    if (module.link?.isPublished && module.unit?.imports?.some(({ use }) => use === 'star'))
      publishExports(module, module.link);
}

function install(mocking: Mocking, target: Target, made: Namespace): void {
  const { test, reach, ModuleClass, specifier, caller } = mocking;
  const { loader } = test;
  loader.linkSkipped();
  const module = loader.modules[target.key];
  const isLoaded = target.kind === 'node' || (module !== undefined && module.state !== 'new');
  if (module?.state === 'running' && !module.pending)
    throw new Error(
      `mockModule cannot replace '${specifier}' while that module is loading. Call it from another file.`,
    );
  loader.runSkipped();
  const earlier = loader.standIns?.get(target.key);
  const real = isLoaded && module?.state !== 'failed' ? loadReal(loader, target, caller) : undefined;
  const missing: Namespace = {};
  const names = target.kind === 'node' ? [] : real === undefined ? declaredNames(loader, target) : namesOf(real);
  for (const name of names) if (!(name in made) && name !== 'default') missing[name] = tripwire(specifier, name);

  const { exports, namespace } = standInFor(specifier, target, made, missing, real);
  if (earlier)
    reach.checkImporters(`second mock of '${specifier}'`, target.key, { names: namesOf(made), spared: namesOf(made) });
  else if (real !== undefined) replaceLoaded(mocking, target, real, exports, missing);
  const standIn = Object.assign(new ModuleClass(target, { filename: caller }), {
    state: 'done',
    loaded: true,
    exports,
    namespace,
  });
  if (!loader.standIns) test.undos.push(() => (loader.standIns = undefined));
  (loader.standIns ??= new Map()).set(target.key, standIn);
  relink(loader, standIn);
}

/** The test fails unless it awaits this, since it would go on with the real module. */
function mustBeAwaited({ test, specifier }: Mocking, work: Promise<undefined>): Promise<void> {
  let isAwaited = false;
  test.onTestEnd(() => {
    if (!isAwaited)
      throw new Error(`The factory of mockModule('${specifier}') is async, so write await mockModule(...).`);
  });
  return new (class extends Promise<undefined> {
    static override get [Symbol.species]() {
      return Promise;
    }

    override then<A, B>(
      onValue?: ((value: undefined) => A | PromiseLike<A>) | null,
      onError?: ((error: unknown) => B | PromiseLike<B>) | null,
    ) {
      isAwaited = true;
      return work.then(onValue, onError);
    }
  })(() => undefined);
}

/** Beside the real exports, a misspelt name would leave the real one in use. */
function checkNames({ test, specifier }: Mocking, target: Target, made: Namespace, real: object): void {
  if (Reflect.getPrototypeOf(made) !== Object.prototype) return;
  const name = Object.keys(made).find((each) => !(each in real) && each !== 'default' && each !== '__esModule');
  if (name === undefined) return;
  const fault = `gave '${name}', which the real module does not export. Check its spelling.`;
  // Another version of a package may have it.
  if (!target.isPackage && target.kind !== 'node')
    throw new Error(`The factory of mockModule('${specifier}') ${fault}`);
  test.recorder.warnings.add(`may use the real thing: the factory of mockModule('${specifier}') ${fault}`);
}

export function mockModule(mocking: Mocking, factory: (original: () => unknown) => unknown): Promise<void> | undefined {
  const { test, reach, specifier, caller } = mocking;
  const targets = asRunner(() => targetsOf(mocking));
  if (targets[0].isPackage) asRunner(() => unshare(test));
  let real: unknown;
  function replaceWith(made: unknown): undefined {
    if (Object(made) !== made)
      throw new TypeError(
        `The factory of mockModule('${specifier}') must return the exports, as in () => ({ query }).`,
      );
    // A namespace can neither be spied on nor stay as it is, once the real module's exports are replaced.
    const own = (
      Reflect.get(made as object, Symbol.toStringTag) === 'Module' ? { ...(made as object) } : made
    ) as Namespace;
    if (real !== undefined) asRunner(() => checkNames(mocking, targets[0], own, Object(real) as object));
    for (const target of targets) asRunner(() => install(mocking, target, own));
    asRunner(() => reach.watchChildren());
  }
  const made = factory(() => copyOf((real = loadReal(test.loader, targets[0], caller))));
  return made instanceof Promise ? mustBeAwaited(mocking, made.then(replaceWith)) : replaceWith(made);
}
