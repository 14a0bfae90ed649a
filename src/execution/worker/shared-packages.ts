import type { Loader } from '../../loader/loader.js';
import type { Module } from '../../loader/module.js';
import { packageNameOf } from '../../loader/resolver.js';
import type { Change } from './saved-object.js';

const isSame = (a: Change, b: Change) =>
  a.object === b.object && a.key === b.key && Object.is(a.now?.value, b.now?.value) && a.now?.get === b.now?.get;

/**
 * Keeps the `sharedPackages` loaded from test to test. What one of them did to the globals as it loaded is undone after
 * each test like any change, and is done again when a test imports it.
 */
export class SharedPackages {
  #kept = new Set<unknown>();
  /** By the key of a package's entry. It includes those of packages loaded before it, on which it may rest. */
  readonly #changes = new Map<string, Change[]>();
  #changesOfTest: Change[] = [];

  constructor(
    private readonly names: string[],
    private readonly changedGlobals: () => Change[],
  ) {}

  evaluate(module: Module, evaluate: () => void): void {
    if (!this.#has(module)) return evaluate();
    const before = this.changedGlobals();
    evaluate();
    const made = this.changedGlobals().filter((change) => !before.some((old) => isSame(old, change)));
    this.#changes.set(module.target.key, (this.#changesOfTest = [...this.#changesOfTest, ...made]));
  }

  replay(module: Module): void {
    const changes = this.#changes.get(module.target.key);
    if (!changes || !this.#kept.has(module)) return;
    for (const change of changes) {
      if (this.#changesOfTest.includes(change)) continue;
      this.#changesOfTest = [...this.#changesOfTest, change];
      if (change.now) Reflect.defineProperty(change.object, change.key, change.now);
      else Reflect.deleteProperty(change.object, change.key);
    }
  }

  /** Has the loader forget all other modules. Says whether more are kept than before. */
  endTest(loader: Loader, mayKeepNew: boolean): boolean {
    if (this.names.length === 0) return (loader.forget(), false);
    this.#changesOfTest = [];
    loader.forget((module) => (mayKeepNew || this.#kept.has(module)) && this.#has(module));
    const before = this.#kept.size;
    this.#kept = new Set(Object.values(loader.modules));
    return this.#kept.size > before;
  }

  #has({ target }: Module): boolean {
    return target.isPackage && this.names.includes(packageNameOf(target.path));
  }
}
