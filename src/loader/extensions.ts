// A thread's `require.extensions`. It takes handlers for new kinds of file, and leaves hooks into code to Node.
import path from 'node:path';
import type { Module } from './module.js';

export type Handler = (module: Module, file: string) => void;

/** Packages look for these in the table, to learn which files they can require. */
export const CODE_EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx'];

const OURS = /\.(?:[cm]?[jt]s|[jt]sx|json|node)$/i;

/** The handler that someone added to a `require.extensions` table for this kind of file. */
export function addedHandler(table: object, file: string): Handler | undefined {
  return OURS.test(file) ? undefined : (table as Record<string, Handler | undefined>)[path.extname(file)];
}

export class Extensions {
  readonly table: Record<string, Handler>;
  readonly #owners = new Map<string, Module | undefined>();

  constructor(cannotTake: (what: string) => void, running: () => Module | undefined) {
    const refuse = () => cannotTake('a hook in require.extensions');
    const builtIn = {
      __proto__: null,
      ...Object.fromEntries([...CODE_EXTENSIONS, '.json', '.node'].map((name) => [name, refuse])),
    };
    this.table = new Proxy(builtIn as unknown as Record<string, Handler>, {
      defineProperty: (handlers, name: string, descriptor) => {
        if (OURS.test(name)) refuse();
        this.#owners.set(name, running());
        return Reflect.defineProperty(handlers, name, descriptor);
      },
      deleteProperty: (handlers, name: string) => {
        if (OURS.test(name) && name in handlers) refuse();
        return Reflect.deleteProperty(handlers, name);
      },
    });
  }

  /** A handler lasts as long as the module that added it. */
  forget(modules: Record<string, Module | undefined>): void {
    for (const [name, owner] of this.#owners) {
      if (owner && modules[owner.target.key] === owner) continue;
      Reflect.deleteProperty(this.table, name);
      this.#owners.delete(name);
    }
  }
}
