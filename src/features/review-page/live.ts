// Tells the page when its overview may be out of date.
import path from 'node:path';
import { repositoryOf } from '../../baselines/baselines-place.js';
import type { Project } from '../../config/load-project.js';
import { cacheFileOf } from '../../loader/disk-cache.js';
import type { Store } from '../../run/feature.js';
import { Watcher, type Tree } from '../../run/watcher.js';
import { LAST_RUNS_KEY } from './last-runs.js';

const SHOWN_FILE = /\.(?:[cm]?[jt]sx?|txt|txt\.new|fact|json|gitignore)$/;

async function gitDirOf(project: Project): Promise<string | undefined> {
  const answer = await (await repositoryOf(project))?.git(['rev-parse', '--absolute-git-dir']);
  return answer?.toString().replace(/\r?\n$/, '');
}

export class Live extends Watcher {
  readonly listeners: Set<() => void>;
  #git?: { logsDir: string; gitDir?: string };

  /** `onNote` is called at once, where the listeners wait for quiet. */
  constructor(onNote: () => void) {
    const listeners = new Set<() => void>();
    super({ quietMs: 100, onNote, onChange: () => listeners.forEach((listener) => listener()) });
    this.listeners = listeners;
  }

  /** To be called before each survey, so that whatever the survey misses is noted. */
  async followProject(project: Project, others: Store[]): Promise<void> {
    const { root, logsDir, configFile, options } = project;
    if (this.#git?.logsDir !== logsDir || !this.#git.gitDir) this.#git = { logsDir, gitDir: await gitDirOf(project) };
    const { gitDir } = this.#git;
    const index = gitDir ? path.join(gitDir, 'index') : path.join(root, '.git');
    const places = others.map((store) => store.placesOf(project));
    const stores = [logsDir, ...places.flatMap(({ folders }) => folders)];

    const skipped = new Set([
      'node_modules',
      ...stores,
      ...options.skipDirs.flatMap((each) => [each, path.resolve(root, each)]),
    ]);
    const isSource = (folder: string, name = path.basename(folder)) =>
      !name.startsWith('.') && !skipped.has(name) && !skipped.has(folder);
    const tree = (folder: string, enters: Tree['enters']) => ({
      folder,
      enters,
      matters: (file: string) => SHOWN_FILE.test(file),
    });
    this.follow(
      [...stores.map((store) => tree(store, (folder) => path.basename(folder) !== '.git')), tree(root, isSource)],
      [places.flatMap(({ files }) => files), cacheFileOf(root, LAST_RUNS_KEY), index, configFile ?? [], stores].flat(),
    );
  }
}
