// Which code made a pending log. It is noted in the cache, so that a failure adds one file to the logs folder and no
// more. A log with no note, such as one from another machine, has to be made again before it is accepted.
import path from 'node:path';
import type { Project } from '../config/load-project.js';
import { hashOf, openCache, type Cache } from '../loader/disk-cache.js';
import { ANYTHING } from '../model/inputs.js';
import { configInputs, Fingerprints } from './fingerprints.js';

interface Origin {
  /** The digest of the log. */
  log: string;
  inputs: string[];
  /** A digest of the inputs. Absent if they changed while the test ran, or cannot all be seen. */
  state?: string;
}

/** It remembers the state of each input, so a command makes one, before its tests start. */
export class Origins {
  readonly #cache: Cache;
  readonly #fingerprints = new Fingerprints({});

  constructor(private readonly project: Project) {
    this.#cache = openCache(project.root);
  }

  /** `used` has the keys of the test's inputs. Another runner's test has none, and may have read anything. */
  note(logPath: string, log: string, used = [ANYTHING]): void {
    const inputs = this.#codeAmong(used);
    const state = this.#fingerprints.areSure(inputs) ? this.#stateOf(inputs) : undefined;
    const origin: Origin = { log: hashOf(log), inputs, state };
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
    const read = this.#fingerprints.withoutOwnWrites(used).filter((key) => !/^(?:write|variable)/.test(key));
    return [...read, ...configInputs()];
  }

  #stateOf(inputs: string[]): string {
    return hashOf(this.project.configFile ?? '', this.#fingerprints.stateOf(inputs));
  }

  #keyOf(logPath: string): string {
    return `origin ${path.join(this.project.logsDir, logPath)}`;
  }
}
