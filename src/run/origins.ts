// Which code made a pending log. It is noted in the cache, so that a failure adds one file to the logs folder and no
// more. A log with no note, such as one from another machine, has to be made again before it is accepted.
import { statSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/load-project.js';
import { hashOf, openCache, type Cache } from '../loader/disk-cache.js';
import { importedFiles } from '../loader/import-file.js';
import { inputOf, keyOf } from '../model/inputs.js';
import { Fingerprints } from './fingerprints.js';

interface Origin {
  /** The digest of the log. */
  log: string;
  inputs: string[];
  /** Of the inputs. Absent if they moved while the test ran, or cannot all be seen. */
  state?: string;
}

export const isNewerThan = (time: number, file: string): boolean =>
  (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > time;

/** Each input is looked at once, so one of these serves one command, and is made before its tests start. */
export class Origins {
  readonly #cache: Cache;
  readonly #fingerprints = new Fingerprints({});

  constructor(private readonly project: Project) {
    this.#cache = openCache(project.root);
  }

  /** `used` is left out where nothing has watched the test. */
  note(logPath: string, log: string, used = [keyOf('anything')]): void {
    const inputs = this.#codeAmong(used);
    const isKnown = inputs.every((key) => key !== keyOf('anything') && !this.#fingerprints.of(key).isFresh);
    const origin: Origin = { log: hashOf(log), inputs, state: isKnown ? this.#stateOf(inputs) : undefined };
    this.#cache.write(this.#keyOf(logPath), origin);
  }

  /** What has become of the code that made this log. */
  check(logPath: string, log: string): 'same' | 'changed' | 'not-noted' {
    const origin = this.#cache.read<Origin>(this.#keyOf(logPath));
    if (origin?.log !== hashOf(log)) return 'not-noted';
    return origin.state === this.#stateOf(origin.inputs) ? 'same' : 'changed';
  }

  /** Leaves out variables, which differ between a run and `accept`, and what the test wrote. Adds the config's files. */
  #codeAmong(used: string[]): string[] {
    const written = used.map(inputOf).flatMap((input) => (input[0] === 'write' ? input[1] : []));
    const isOwnDoing = (file?: string) =>
      file !== undefined && written.some((each) => each === file || each.startsWith(file + path.sep));
    const read = used.filter((key) => !/^(?:write|variable)/.test(key) && !isOwnDoing(this.#fingerprints.of(key).path));
    return [...read, ...Array.from(importedFiles, (file) => keyOf('read', file))];
  }

  #stateOf(inputs: string[]): string {
    return hashOf(this.project.configFile ?? '', ...inputs.map((key) => this.#fingerprints.of(key).value));
  }

  #keyOf(logPath: string): string {
    return `origin ${path.join(this.project.logsDir, logPath)}`;
  }
}
