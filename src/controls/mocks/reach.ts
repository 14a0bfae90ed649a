// Says where a spy or a mock does not reach, so that no test goes on with the real thing in silence.
import type { ChildProcess } from 'node:child_process';
import { types } from 'node:util';
import type { Module } from '../../loader/module.js';
import { originOf } from '../../loader/origins.js';
import { nodeRequire } from '../../loader/own-files.js';
import { allOf } from '../../loader/replace-export.js';
import { packageNameOf, styleOf } from '../../loader/resolver.js';
import { isNode, relativePath } from '../../model/paths.js';
import type { WorkerTest } from '../control.js';
import { before } from '../intercept.js';
import { isUsedInside, takenIn, usesIn, type Taken, type Use } from './uses.js';

/** What has been replaced of a module. */
interface Replaced {
  names: string[];
  /** All of it is, so what an importer has made with the real one counts too. */
  isWhole?: boolean;
  /** Exports that stay real for whoever holds the exports object. */
  spared?: string[];
}

type UseBy = Use & { importer: Module };

const EARLIER =
  'before that file loads: in a setup file, in a file imported first, or before an await import() or require()';

/** How far exported objects are searched. */
const DEPTH = 3;
const WIDTH = 200;

function valueAt(start: unknown, keys: string[]): unknown {
  try {
    return keys.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], start);
  } catch {
    // In a cycle of imports, an export may not be set yet.
    return undefined;
  }
}

export class Reach {
  #watchesChildren = false;

  constructor(private readonly test: WorkerTest) {}

  /** Has named imports of built-ins follow their exports objects. */
  syncBuiltins(): void {
    (this.test.loader.require('node:module') as { syncBuiltinESMExports(): void }).syncBuiltinESMExports();
  }

  /** How the modules that have run use the one with this key. With `names`, those that mention none are left out. */
  usesOf(key: string, names?: string[], trail: string[] = []): UseBy[] {
    const builtin = key.startsWith('node:') ? new RegExp(`['"](?:node:)?${key.slice('node:'.length)}['"]`) : undefined;
    return allOf(this.test.loader.modules).flatMap((importer) => {
      const { unit, state } = importer;
      if (!unit?.run || state === 'new' || (importer.link && !importer.link.isBound)) return [];
      const isImporter = builtin?.test(unit.source) ?? importer.children.some((each) => each.target?.key === key);
      if (!isImporter) return [];
      const isMentioned = !names || [...names, '...'].some((name) => name === 'default' || unit.source.includes(name));
      const own = (isMentioned ? usesIn(unit) : [])
        .filter((use) => this.#keyOf(importer, use) === key && !(state === 'running' && use.isAfterMock))
        .map((use) => ({ ...use, importer }));
      return [...own, ...this.#usesThrough(importer, key, [...trail, key])];
    });
  }

  /** The uses of what an index file of the project passes on from the module with this key, under that one's names. */
  #usesThrough(index: Module, key: string, trail: string[]): UseBy[] {
    const { unit, link, target } = index;
    if (target.isPackage || trail.includes(target.key)) return [];
    return (unit?.imports ?? []).flatMap(({ use: kind, forwards }, at) => {
      const source = link?.dependencies[at];
      if (source?.target?.key !== key || (kind !== 'star' && forwards.length === 0)) return [];
      function isStarred(name: string): boolean {
        const [here, there] = [originOf(index, name), originOf(source as Module, name)];
        return kind === 'star' && typeof here === 'object' && typeof there === 'object' && here.module === there.module;
      }
      return this.usesOf(target.key, undefined, trail).flatMap(({ name: outer, callee, ...use }) => {
        if (outer === undefined) return [];
        const name = forwards.find(([, exported]) => exported === outer)?.[0] ?? (isStarred(outer) ? outer : undefined);
        if (name === undefined) return [];
        return { ...use, name, callee: callee && name + callee.slice(outer.length), isHeld: false };
      });
    });
  }

  /** The module that has called one of these functions of another as it loaded, itself or through others. */
  #callerAtLoad(module: Module, functions: string[], seen = new Set<string>()): Module | undefined {
    const { key } = module.target;
    const callees = functions.flatMap((each) => {
      const [variable, ...members] = each.split('.');
      const exported = module.unit?.locals?.flatMap(([name, local]) => (local === variable ? name : [])) ?? [];
      const names = module.link?.hasNamespace
        ? exported
        : [variable, ...(variable === 'default' ? [] : [`default.${variable}`])];
      return names.map((name) => [name, ...members].join('.')).filter((name) => !seen.has(`${key}\0${name}`));
    });
    if (callees.length === 0) return undefined;
    for (const name of callees) seen.add(`${key}\0${name}`);
    for (const { importer, callee, ifCalled } of this.usesOf(key)) {
      if (callee === undefined || !callees.includes(callee)) continue;
      const caller = ifCalled ? this.#callerAtLoad(importer, ifCalled.callers, seen) : importer;
      if (caller) return caller;
    }
    return undefined;
  }

  /** Throws if the project's code has taken an export for good, and warns of what only may be so. */
  checkImporters(what: string, key: string, { names, isWhole, spared = [] }: Replaced): void {
    const { target } = this.test.loader.modules[key] ?? {};
    // What a package's files take from each other is its own affair.
    const ownPackage = target?.isPackage && packageNameOf(target.path);
    for (const use of this.usesOf(key, isWhole ? undefined : names)) {
      const { importer, name, isHeld } = use;
      if (importer.target.isPackage && packageNameOf(importer.target.path) === ownPackage) continue;
      const isSpared = isHeld && name !== undefined && spared.includes(name);
      const ifCalled = isSpared || importer.target.isPackage ? undefined : use.ifCalled;
      const { how } = ifCalled ?? use;
      const isReplaced = name === undefined ? isWhole === true || how === 'copied' : names.includes(name);
      if (!isSpared && (!isReplaced || how === 'live' || (how === 'called' && !isWhole))) continue;
      const culprit = ifCalled ? this.#callerAtLoad(importer, ifCalled.callers) : importer;
      if (!culprit) continue;
      // A package's own names mean little to the reader, and it may take dozens.
      const real = importer.target.isPackage
        ? 'part of the real module'
        : `the real ${name === undefined ? 'module' : `'${name}'`}`;
      const through = culprit === importer ? '' : ` through ${this.#nameOf(importer)}`;
      const fault = how === 'called' ? `has used ${real}${through} as it loaded` : `has kept ${real}${through}`;
      if (how === 'taken' && !importer.target.isPackage) throw new Error(this.#textOf(importer, fault, what));
      this.#warn(culprit, fault, what);
    }
  }

  /** Warns of the project's modules that took the method off this object as they loaded. */
  checkTakers(what: string, object: object, key: string): void {
    for (const module of this.#projectModules()) {
      const { unit, link } = module;
      if (!unit?.run || !unit.source.includes(key)) continue;
      const importOf = (wanted: string) =>
        link?.imports?.[unit.imports?.findIndex(({ specifier }) => specifier === wanted) ?? -1];
      const isFromObject = ({ specifier, path: keys }: Taken) =>
        valueAt(specifier === undefined ? globalThis : importOf(specifier), keys) === object;
      if (takenIn(unit, key).some(isFromObject)) this.#warn(module, `has kept the real '${key}'`, what);
    }
  }

  /** Warns of exported objects that hold a replaced function, as a service does that was given it. */
  checkHolders(what: string, reals: Map<unknown, string>, except?: Module): void {
    const seen = new Set<unknown>([globalThis, process]);
    function find(value: unknown, depth: number): string | undefined {
      if (typeof value === 'function' && depth > 0) return reals.get(value);
      if (typeof value !== 'object' || !value || depth > DEPTH || seen.has(value) || types.isProxy(value))
        return undefined;
      seen.add(value);
      const keys = ArrayBuffer.isView(value) ? [] : Object.keys(value).slice(0, WIDTH);
      for (const key of keys) {
        const name = find(Object.getOwnPropertyDescriptor(value, key)?.value, depth + 1);
        if (name !== undefined) return name;
      }
      return undefined;
    }
    for (const module of this.#projectModules()) {
      if (module.state !== 'done' || module === except) continue;
      const exported = module.link?.hasNamespace
        ? (module.unit?.locals ?? []).map(([name]) => module.link?.getters[name]?.())
        : [module.exports];
      const name = exported.map((value) => find(value, 0)).find((each) => each !== undefined);
      if (name !== undefined) this.#warn(module, `has kept the real '${name}'`, what);
    }
  }

  /** A module's own code uses its variables, and not its exports. */
  checkInside(what: string, exporter: Module, name: string): void {
    const origin = originOf(exporter, name);
    if (typeof origin !== 'object') return;
    const { module, variable = origin.name } = origin;
    if (module.target.isPackage || !module.unit?.run || !isUsedInside(module.unit, variable)) return;
    this.test.recorder.warnings.add(
      `may use the real thing: ${this.#nameOf(module)} uses its own '${variable}', out of reach of the ${what}. Move it to a module of its own.`,
    );
  }

  /** A thread or a Node process loads modules of its own. */
  watchChildren(): void {
    if (this.#watchesChildren) return;
    this.#watchesChildren = true;
    const { inputs, recorder, undos } = this.test;
    const warn = (child: string) =>
      recorder.warnings.add(
        `started ${child}, which loads the real modules: spies and mocks stay in the test's own thread.`,
      );
    inputs.onWorker = () => warn('a Worker');
    const children = nodeRequire('node:child_process') as { ChildProcess: typeof ChildProcess };
    undos.push(
      before(
        children.ChildProcess.prototype,
        'spawn',
        (_, [options]) => isNode((options as { file?: string } | undefined)?.file) && warn('a Node process'),
      ),
    );
  }

  #projectModules(): Module[] {
    return allOf(this.test.loader.modules).filter(({ target, state }) => !target.isPackage && state !== 'new');
  }

  #textOf(module: Module, fault: string, what: string): string {
    return `${this.#nameOf(module)} ${fault}, out of reach of the ${what}. Make that call ${EARLIER}.`;
  }

  #warn(module: Module, fault: string, what: string): void {
    this.test.recorder.warnings.add(`may use the real thing: ${this.#textOf(module, fault, what)}`);
  }

  #keyOf({ target }: Module, { specifier, isHeld }: Use): string | undefined {
    const { loader, inputs } = this.test;
    const isRequired = isHeld && !target.isEsm;
    try {
      return inputs.unseen(() => loader.resolve(specifier, target.path, isRequired ? 'require' : styleOf(target)).key);
    } catch {
      // Code asks for optional packages that are not installed.
      return undefined;
    }
  }

  #nameOf({ target }: Module): string {
    if (target.isPackage) return `the package ${packageNameOf(target.path)}`;
    return relativePath(this.test.settings.root, target.path);
  }
}
