import { hashOf, openCache, type Cache } from '../loader/disk-cache.js';
import { PENDING, type LogsFolder } from './logs-folder.js';

/** `working-copy`: the text was put there. `pending-only`: it was written beside a baseline on disk, and not over it. */
type Place = 'working-copy' | 'pending-only';

/** More than one, since a run may be killed between its note and its write, or overtaken by another. */
const PENDING_REMEMBERED = 8;

/**
 * Remembers in the cache which texts runs have written, to tell them from edits by hand. A lost cache errs on the safe
 * side: more texts are kept as `.orig` files, and fewer count as baselines.
 */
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

  notePending(logPath: string, text: string): void {
    const digests = [hashOf(text), ...this.#pendingDigests(logPath)].slice(0, PENDING_REMEMBERED);
    this.#cache.write(this.folder.pathOf(logPath + PENDING), digests);
  }

  /** Whether runs here have written this pending log, and never with this text. */
  isPendingEdited(logPath: string, text: string | undefined): boolean {
    if (text === undefined) return false;
    const digests = this.#pendingDigests(logPath);
    return digests.length > 0 && !digests.includes(hashOf(text));
  }

  wasLastPending(logPath: string, text: string | undefined): boolean {
    return text !== undefined && this.#pendingDigests(logPath)[0] === hashOf(text);
  }

  #pendingDigests(logPath: string): string[] {
    return this.#cache.read(this.folder.pathOf(logPath + PENDING)) ?? [];
  }

  #read(logPath: string): Partial<Record<Place, string>> {
    return this.#cache.read(this.folder.pathOf(logPath)) ?? {};
  }
}
