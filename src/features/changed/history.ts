// Keeps in the cache what each test read when it last ran, to tell which tests a change affects.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/load-project.js';
import { importedFiles } from '../../loader/import-file.js';
import { ANYTHING, keyOf } from '../../model/inputs.js';
import { foldersUpFrom, isFile } from '../../model/paths.js';
import { IS_PLUG_N_PLAY, PLUG_N_PLAY_FILE } from '../../model/plug-n-play.js';
import type { WorkerSettings } from '../../execution/worker-settings.js';
import { testEnvironment } from '../../execution/test-environment.js';
import { hashOf, openCache } from '../../loader/disk-cache.js';
import { isPackageFile } from '../../loader/resolver.js';
import { decodeText } from '../../log/decode.js';
import { configInputs, Fingerprints } from '../../run/fingerprints.js';
import { logSettingsOf } from '../../run/run-settings.js';

const CACHE_KEY = 'history';

/** Variables that Node or native code read without asking `process.env`. */
const UNSEEN_VARIABLES = 'HOME USERPROFILE TMPDIR TMP TEMP TZ LANG LC_ALL NODE_OPTIONS NODE_PATH NODE_ICU_DATA'.split(
  ' ',
);
/** What each package manager rewrites when it installs. */
const INSTALL_RECORDS = IS_PLUG_N_PLAY
  ? [PLUG_N_PLAY_FILE, '.pnp.data.json']
  : ['.package-lock.json', '.modules.yaml', '.yarn-state.yml', '.yarn-integrity'].map((name) => `node_modules/${name}`);

/** The inputs that some tests had in common, and a digest of their state when those tests ran. */
interface Group {
  /** Indexes into `keys`. */
  inputs: number[];
  /** An input changed while the test ran, and not by its own doing. */
  wasMoving?: boolean;
  /** A run would not give the same result for certain, even if nothing is seen to change. */
  isUncertain?: boolean;
}

interface Stored {
  keys: string[];
  groups: Record<string, Group>;
  /** By id. `baseline` is set if it passed. */
  tests: Record<string, { digest: string; baseline?: string } | undefined>;
}

type Change = 'none' | 'unknown' | 'changed';

/** What each test used when it last ran, and whether that is still so. Each run has its own instance. */
export class History {
  readonly #cache;
  readonly #stored: Stored;
  /** Taken before the tests run, and after. */
  readonly #before: Fingerprints;
  readonly #after: Fingerprints;
  readonly #settings: string;
  readonly #common: string[];
  readonly #indexes: Map<string, number>;
  /** Digests that were worked out already: by group, by list of inputs, and by `Fingerprints` for the common inputs. */
  readonly #digests = new WeakMap<object, string>();
  readonly #convertsUnseen: boolean;
  #hasNews = false;

  constructor(project: Project, worker: WorkerSettings) {
    this.#cache = openCache(project.root);
    this.#stored = this.#cache.read<Stored>(CACHE_KEY) ?? { keys: [], groups: {}, tests: {} };
    this.#indexes = new Map(this.#stored.keys.map((key, index) => [key, index]));
    const variables = testEnvironment(worker);
    this.#before = new Fingerprints(variables);
    this.#after = new Fingerprints(variables);
    this.#settings = hashOf(
      logSettingsOf(project),
      JSON.stringify([process.versions, process.execPath, worker.isolation, worker.gpus]),
    );
    const { pre, post } = project.options.converters;
    // Converters run in this process, where nothing notes what they read.
    this.#convertsUnseen = pre.length + post.length > 0 && [...importedFiles].some(mayReachOutside);
    this.#common = UNSEEN_VARIABLES.map((name) => keyOf('variable', name));
    for (const folder of foldersUpFrom(project.root)) {
      this.#common.push(...INSTALL_RECORDS.map((name) => keyOf('read', path.join(folder, name))));
    }
  }

  /** `unknown`: nothing is seen to have changed, but not everything can be seen. Undefined for a new test. */
  changeOf(id: string): Change | undefined {
    const { digest = '' } = this.#stored.tests[id] ?? {};
    const group = this.#stored.groups[digest];
    if (!group) return undefined;
    if (!this.#digests.has(group)) this.#digests.set(group, this.#digestOf(this.#keysOf(group), this.#before));
    if (group.wasMoving || this.#digests.get(group) !== digest) return 'changed';
    return group.isUncertain ? 'unknown' : 'none';
  }

  /** Whether running the test again could only pass again. */
  wouldPass(id: string, baseline: () => string): boolean {
    return this.changeOf(id) === 'none' && this.#stored.tests[id]?.baseline === baseline();
  }

  /** The files and folders that tests have read. */
  paths(): string[] {
    return this.#stored.keys.flatMap((key) => this.#before.of(key).path ?? []);
  }

  /** `inputs` is undefined for a test that was stopped, and `baseline` for one that did not pass. */
  record(id: string, inputs: string[] = UNKNOWN, baseline?: string): void {
    const digest = this.#digests.get(inputs) ?? this.#addGroup(inputs);
    const before = this.#stored.tests[id];
    this.#hasNews ||= before?.digest !== digest || before.baseline !== baseline;
    this.#stored.tests[id] = { digest, baseline };
  }

  /** Keeps the tests that are still there, and the inputs that they had. */
  save(ids: string[]): void {
    if (!this.#hasNews) return;
    const kept: Stored = { keys: [], groups: {}, tests: {} };
    const indexes = new Map<string, number>();
    for (const id of ids) {
      const { digest = '' } = (kept.tests[id] = this.#stored.tests[id]) ?? {};
      const group = this.#stored.groups[digest];
      if (group)
        kept.groups[digest] ??= { ...group, inputs: this.#keysOf(group).map((key) => intern(key, kept.keys, indexes)) };
    }
    this.#cache.write(CACHE_KEY, kept);
  }

  #keysOf(group: Group): string[] {
    return group.inputs.map((index) => this.#stored.keys[index] as string);
  }

  #digestOf(keys: string[], fingerprints: Fingerprints): string {
    const common = this.#digests.get(fingerprints) ?? hashOf(this.#settings, fingerprints.stateOf(this.#common));
    this.#digests.set(fingerprints, common);
    return hashOf(common, fingerprints.stateOf(keys));
  }

  #addGroup(inputs: string[]): string {
    const read = this.#after.withoutOwnWrites(inputs);
    const keys = [...read, ...configInputs()];
    const usesAnything = keys.includes(ANYTHING);
    const moved = keys.filter(
      (key) => this.#after.of(key).isFresh && this.#before.known(key) !== this.#after.of(key).value,
    );
    const group: Group = {
      inputs: keys.map((key) => intern(key, this.#stored.keys, this.#indexes)),
      wasMoving: moved.some((key) => !usesAnything || /^(?:import|require)/.test(key)),
      isUncertain: usesAnything || this.#convertsUnseen || read.length < inputs.length,
    };

    const digest = this.#digestOf(keys, this.#after);
    const old = this.#stored.groups[digest];
    this.#hasNews ||= !old || old.wasMoving !== group.wasMoving || old.isUncertain !== group.isUncertain;
    this.#stored.groups[digest] = group;
    this.#digests.set(inputs, digest);
    return digest;
  }
}

function mayReachOutside(file: string): boolean {
  return (
    isPackageFile(file) ||
    (isFile(file) && /\bprocess\b|['"](?:node:)?(?:fs|os|child_process)\b/.test(decodeText(readFileSync(file))))
  );
}

const UNKNOWN = [ANYTHING];

function intern(key: string, keys: string[], indexes: Map<string, number>): number {
  if (!indexes.has(key)) indexes.set(key, keys.push(key) - 1);
  return indexes.get(key) as number;
}
