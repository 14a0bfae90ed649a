// Lets later tests pass over the waiting modules of a package without linking them.
import type { ExportTable, Module } from './module.js';
import type { Request } from './resolver.js';
import type { Unit } from './units.js';

/** All that importing a waiting module comes to. It looks through the waiting modules below, and no further. */
export interface Shortcut {
  table: ExportTable;
  /** They remain inputs of the test. */
  requests: Request[];
  /** One for each module that does not wait, in the order in which they run. */
  busy: Request[];
}

export class Shortcuts {
  readonly #byUnit = new Map<Unit, Shortcut>();

  constructor(private readonly requestsOf: Map<Unit, Request[]>) {}

  of(unit: Unit): Shortcut | undefined {
    return this.#byUnit.get(unit);
  }

  /** Works out the shortcut of a module that a test has evaluated, if it has one. */
  learn({ unit, link }: Module): Shortcut | undefined {
    const table = link?.table;
    if (!unit || !table?.mayWait || !table.isClosed) return undefined;
    const known = this.#byUnit.get(unit);
    if (known) return known;

    const own = this.requestsOf.get(unit) ?? [];
    const below = link?.dependencies.map((dependency) => this.learn(dependency)) ?? [];
    const requests = new Set(own.flatMap((request, index) => [request, ...(below[index]?.requests ?? [])]));
    const busy = own.flatMap((request, index) => below[index]?.busy ?? request);
    const once = new Map(busy.map((request) => [request.target, request]));
    const shortcut = { table, requests: [...requests], busy: [...once.values()] };
    this.#byUnit.set(unit, shortcut);
    return shortcut;
  }

  clear(): void {
    this.#byUnit.clear();
  }
}
