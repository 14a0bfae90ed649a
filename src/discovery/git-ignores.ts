// Git's ignore rules, read from disk so that they hold without git too. Starting git is slow beside a warm discovery,
// so it is asked only for what the files cannot tell: whether something ignored is tracked, and core.excludesFile.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { openRepository } from '../git/repository.js';
import { decodeText } from '../log/decode.js';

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
  repository?: { prefix: string; tracked: () => Promise<Set<string>> };
}

const noRules = (): Ignore => ignore({ ignorecase: false, allowRelativePaths: true });

/** As for git, a file of rules or settings that cannot be read holds none. */
function readOptional(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch {
    return '';
  }
}

function layersOf(...files: string[]): Layer[] {
  const texts = files.map(readOptional).filter((text) => text !== '');
  return texts.map((text) => ({ rules: noRules().add(text), prefix: '' }));
}

async function gitOutput(folder: string, args: string[]): Promise<string> {
  const repository = await openRepository(folder);
  return repository ? (await repository.git(args)).toString() : '';
}

/** Tracked files and the folders that lead to them. */
async function trackedPaths(top: string): Promise<Set<string>> {
  const paths = new Set<string>();
  for (const file of (await gitOutput(top, ['ls-files', '-z'])).normalize().split('\0')) {
    for (let entry = file; entry !== '.' && !paths.has(entry); entry = path.posix.dirname(entry)) paths.add(entry);
  }
  return paths;
}

/** In a linked worktree or a submodule, `.git` is a file that names the real folder. */
function commonGitFolder(top: string): string {
  const own = path.resolve(top, /^gitdir: (.+)/.exec(readOptional(path.join(top, '.git')))?.[1] ?? '.git');
  return path.resolve(own, readOptional(path.join(own, 'commondir')).trim());
}

async function personalExcludesFile(top: string, gitFolder: string): Promise<string> {
  const personal = path.join(process.env.XDG_CONFIG_HOME || path.join(homedir(), '.config'), 'git');
  const configs = [
    process.env.GIT_CONFIG_GLOBAL ?? path.join(homedir(), '.gitconfig'),
    path.join(personal, 'config'),
    path.join(gitFolder, 'config'),
  ];
  const mayBeSet = configs.some((file) => /excludesfile|\[include/i.test(readOptional(file)));
  const query = ['config', '--path', '--default', '', '--get', 'core.excludesFile'];
  const configured = mayBeSet ? (await gitOutput(top, query)).trim() : '';
  return configured ? path.resolve(top, configured) : path.join(personal, 'ignore');
}

async function repositoryScope(top: string): Promise<IgnoreScope> {
  const gitFolder = commonGitFolder(top);
  let tracked: Promise<Set<string>> | undefined;
  return {
    layers: layersOf(path.join(gitFolder, 'info', 'exclude'), await personalExcludesFile(top, gitFolder)),
    ignored: false,
    repository: { prefix: '', tracked: () => (tracked ??= trackedPaths(top)) },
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
    return { rules: noRules().add(rules).add(foldersAtThisDepth), prefix };
  });
  const repository = scope.repository && { ...scope.repository, prefix: `${scope.repository.prefix}${name}/` };
  return { layers, ignored: isIgnored(scope, `${name}/`), repository };
}

async function enter(above: IgnoreScope, folder: string, has: (name: string) => boolean): Promise<IgnoreScope> {
  const scope = has('.git') ? await repositoryScope(folder) : descend(above, path.basename(folder));
  if (!has('.gitignore')) return scope;
  return { ...scope, layers: [...layersOf(path.join(folder, '.gitignore')), ...scope.layers] };
}

/** The scope of `folder`, from that of its parent. */
export function enterFolder(above: IgnoreScope, folder: string, entries: { name: string }[]): Promise<IgnoreScope> {
  return enter(above, folder, (name) => entries.some((entry) => entry.name === name));
}

/** The scope of the root's parent. Rules that ignore the project as a whole were not written for its files. */
export async function scopeAbove(root: string): Promise<IgnoreScope> {
  const parent = path.dirname(root);
  if (parent === root || existsSync(path.join(root, '.git'))) return { layers: [], ignored: false };
  const scope = await enter(await scopeAbove(parent), parent, (name) => existsSync(path.join(parent, name)));
  const name = path.basename(root);
  const disowned = isIgnored(scope, `${name}/`) || isIgnored(descend(scope, name), 'package.json');
  return disowned ? { ...scope, layers: [] } : scope;
}

/** Whether git ignores this entry of the scope's folder and tracks nothing in it. A folder's name ends in a slash. */
export async function isLeftOut(scope: IgnoreScope, entry: string): Promise<boolean> {
  if (!isIgnored(scope, entry)) return false;
  if (!scope.repository) return true;
  const tracked = await scope.repository.tracked();
  return !tracked.has((scope.repository.prefix + entry).replace(/\/$/, '').normalize());
}
