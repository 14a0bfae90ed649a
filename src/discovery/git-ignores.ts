// Git's ignore rules, read from disk so that they hold without git too. Starting git is slow beside a warm discovery,
// so it is asked only for what the files cannot tell: whether something ignored is tracked, and two settings.
import { existsSync } from 'node:fs';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { namedWorkTree } from '../git/locate.js';
import { openRepository } from '../git/repository.js';
import {
  commonGitFolder,
  ignoresCase,
  mayBeSet,
  missingGitFolder,
  personalGitFolder,
  readOptional,
  type WorkTree,
} from '../git/settings.js';

/** One file of rules, and the way from its folder to the current one: empty, or ending in a slash. */
interface Layer {
  rules: Ignore;
  prefix: string;
}

/** What holds inside one folder. */
export interface IgnoreScope {
  /** Strongest first. */
  layers: Layer[];
  /** The folder is itself ignored, and was entered for the tracked files in it. */
  ignored: boolean;
  /** As `core.ignorecase` says. */
  ignorecase?: boolean;
  repository?: { prefix: string; tracked: () => Promise<Set<string>> };
}

const noRules = (ignorecase = false): Ignore => ignore({ ignorecase, allowRelativePaths: true });

const spellingOf = (file: string, ignorecase = false): string => (ignorecase ? file.toLowerCase() : file).normalize();

function layersOf(files: string[], ignorecase?: boolean): Layer[] {
  const texts = files.map(readOptional).filter((text) => text !== '');
  return texts.map((text) => ({ rules: noRules(ignorecase).add(text), prefix: '' }));
}

type AskGit = (args: string[]) => Promise<string>;

/** Empty where there is no git to ask. Whether the baselines can do without it is not decided here. */
async function gitOutput(workTree: WorkTree, args: string[]): Promise<string> {
  const repository = missingGitFolder(workTree) ? undefined : await openRepository(workTree.top);
  return repository ? (await repository.git(args)).toString() : '';
}

/** Tracked files and the folders that lead to them. */
async function trackedPaths(ask: AskGit, ignorecase: boolean): Promise<Set<string>> {
  const paths = new Set<string>();
  for (const file of spellingOf(await ask(['ls-files', '-z']), ignorecase).split('\0')) {
    for (let entry = file; entry !== '.' && !paths.has(entry); entry = path.posix.dirname(entry)) paths.add(entry);
  }
  return paths;
}

async function personalExcludesFile(workTree: WorkTree, ask: AskGit): Promise<string> {
  const query = ['config', '--path', '--default', '', '--get', 'core.excludesFile'];
  const configured = mayBeSet(workTree, 'excludesfile') ? (await ask(query)).trim() : '';
  return configured ? path.resolve(workTree.top, configured) : path.join(personalGitFolder(), 'ignore');
}

async function repositoryScope(workTree: WorkTree, asksGit: boolean): Promise<IgnoreScope> {
  const ask: AskGit = (args) => (asksGit ? gitOutput(workTree, args) : Promise.resolve(''));
  const [personal, ignorecase] = await Promise.all([personalExcludesFile(workTree, ask), ignoresCase(workTree, ask)]);
  let tracked: Promise<Set<string>> | undefined;
  return {
    layers: layersOf([path.join(commonGitFolder(workTree), 'info', 'exclude'), personal], ignorecase),
    ignored: false,
    ignorecase,
    repository: { prefix: '', tracked: () => (tracked ??= trackedPaths(ask, ignorecase)) },
  };
}

function isIgnored({ layers, ignored }: IgnoreScope, entry: string): boolean {
  if (ignored) return true;
  for (const { rules, prefix } of layers) {
    const result = rules.test(prefix + entry);
    if (result.ignored || result.unignored) return result.ignored;
  }
  return false;
}

function descend(scope: IgnoreScope, name: string): IgnoreScope {
  const layers = scope.layers.map(({ rules, prefix: above }) => {
    const prefix = `${above}${name}/`;
    if (!rules.ignores(prefix)) return { rules, prefix };
    // A stronger layer may have taken the folder back. This one must then judge its entries one by one.
    const foldersAtThisDepth = `!/${prefix.replace(/[^/]+/g, '*')}`;
    return { rules: noRules(scope.ignorecase).add(rules).add(foldersAtThisDepth), prefix };
  });
  const repository = scope.repository && { ...scope.repository, prefix: `${scope.repository.prefix}${name}/` };
  return { ...scope, layers, ignored: isIgnored(scope, `${name}/`), repository };
}

async function enter(
  above: IgnoreScope,
  folder: string,
  has: (name: string) => boolean,
  asksGit: boolean,
): Promise<IgnoreScope> {
  const workTree = has('.git') ? { top: folder } : namedWorkTree();
  const scope =
    workTree?.top === folder ? await repositoryScope(workTree, asksGit) : descend(above, path.basename(folder));
  if (!has('.gitignore')) return scope;
  return { ...scope, layers: [...layersOf([path.join(folder, '.gitignore')], scope.ignorecase), ...scope.layers] };
}

/** The scope of `folder`, from that of its parent. */
export function enterFolder(
  above: IgnoreScope,
  folder: string,
  entries: { name: string }[],
  asksGit: boolean,
): Promise<IgnoreScope> {
  return enter(above, folder, (name) => entries.some((entry) => entry.name === name), asksGit);
}

/** The scope of the root's parent. Rules that ignore the project as a whole were not written for its files. */
export async function scopeAbove(root: string, asksGit: boolean): Promise<IgnoreScope> {
  const parent = path.dirname(root);
  if (parent === root || existsSync(path.join(root, '.git'))) return { layers: [], ignored: false };
  const scope = await enter(
    await scopeAbove(parent, asksGit),
    parent,
    (name) => existsSync(path.join(parent, name)),
    asksGit,
  );
  const name = path.basename(root);
  const disowned = isIgnored(scope, `${name}/`) || isIgnored(descend(scope, name), 'package.json');
  return disowned ? { ...scope, layers: [] } : scope;
}

/** Whether git ignores this entry of the scope's folder and tracks nothing in it. A folder's name ends in a slash. */
export async function isLeftOut(scope: IgnoreScope, entry: string): Promise<boolean> {
  if (!isIgnored(scope, entry)) return false;
  if (!scope.repository) return true;
  const tracked = await scope.repository.tracked();
  return !tracked.has(spellingOf((scope.repository.prefix + entry).replace(/\/$/, ''), scope.ignorecase));
}
