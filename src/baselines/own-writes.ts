import { hashOf, openCache, type Cache } from '../loader/disk-cache.js';
import type { LogsFolder } from './logs-folder.js';

/** `working-copy`: the text was put there. `pending-only`: it was written beside a baseline on disk, and not over it. */
type Place = 'working-copy' | 'pending-only';

/** Remembers what was written for logs that git's index lacks. If it forgets, more is kept and less passes. */
export class OwnWrites {
  readonly #cache: Cache;

  constructor(
    root: string,
    private readonly folder: LogsFolder,
  ) {
    this.#cache = openCache(root);
  }

  note(place: Place, logPath: string, text: string): void {
    const earlier = place === 'pending-only' ? this.#read(logPath) : {};
    this.#cache.write(this.folder.pathOf(logPath), { ...earlier, [place]: hashOf(text) });
  }

  has(place: Place, logPath: string, text: string | undefined): boolean {
    return text !== undefined && this.#read(logPath)[place] === hashOf(text);
  }

  #read(logPath: string): Partial<Record<Place, string>> {
    return this.#cache.read(this.folder.pathOf(logPath)) ?? {};
  }
}
