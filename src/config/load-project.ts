import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { isFile, pathWithin } from '../model/paths.js';
import { UserError } from '../model/user-error.js';
import { isRecord } from '../options/check.js';
import { defaultOptions, PATTERN_KEYS, rowOf } from '../options/keys.js';
import type { OptionKey, Options } from '../options/types.js';
import { objectLayer, variableLayer, type Layer } from './layer.js';
import { configFileIn, findRoot, realRoot } from './project-root.js';
import { findModule, importValue } from './user-file.js';

/** A project with the value of every option. Paths are absolute. */
export interface Project {
  root: string;
  logsDir: string;
  configFile?: string;
  options: Options;
  /** What this call set by flag, constructor or variable, and so a suggested command must repeat. */
  overrides: Partial<Options>;
  /** Where the relative paths in an option start. */
  folderOf(key: OptionKey): string;
}

function merge(layers: Layer[]): Options {
  const options: Record<OptionKey, unknown> = defaultOptions();
  for (const { values } of layers.toReversed()) {
    for (const [key, value] of Object.entries(values) as [OptionKey, unknown][]) {
      options[key] = isRecord(rowOf(key).default()) ? Object.assign({}, options[key], value) : value;
    }
  }
  return options as Options;
}

function logsDirOf(root: string, written: string): string {
  const logsDir = path.resolve(root, written);
  if (pathWithin(existsSync(logsDir) ? realpathSync.native(logsDir) : logsDir, root) !== undefined) {
    throw new UserError(`The logs folder "${written}" may not be, or contain, the project root. Set unittestLogsDir.`);
  }
  if (isFile(logsDir)) throw new UserError(`The logs folder "${written}" is a file. Move it, or set unittestLogsDir.`);
  return logsDir;
}

async function configLayer(file: string, root: string): Promise<Layer> {
  if (!isFile(file)) throw new UserError(`There is no config file ${file}. Correct the config option.`);
  const layer = objectLayer('config', await importValue(file, root), path.relative('', file), path.dirname(file));
  if (layer.values.logReplacements?.length === 0) delete layer.values.logReplacements;
  return layer;
}

/** Finds the root and the value of each option: the caller's, else the variable, config file, personal file or default. */
export async function loadProject(caller: Layer): Promise<Project> {
  const layers = [caller, variableLayer()];
  const overrides = { ...layers[1]?.values, ...caller.values };

  let root = realRoot(overrides.root === undefined ? findRoot(process.cwd()) : path.resolve(overrides.root));
  const configFile = overrides.config === undefined ? configFileIn(root) : path.resolve(overrides.config);
  if (configFile) {
    const layer = await configLayer(configFile, root);
    layers.push(layer);
    if (layer.values.root && !overrides.root) root = realRoot(path.resolve(layer.folder, layer.values.root));
  }

  const personalFile = path.join(homedir(), '.difflogtestrc.json');
  if (isFile(personalFile)) {
    layers.push(objectLayer('personal', await importValue(personalFile, root), personalFile, root));
  }

  const options = merge(layers);
  return {
    root,
    logsDir: logsDirOf(root, options.unittestLogsDir),
    configFile,
    options,
    overrides,
    folderOf: (key) => layers.find(({ values }) => key in values)?.folder ?? root,
  };
}

/** Where and how a project's sources are searched for. */
export const searchOf = ({ root, options }: Project) => ({
  root,
  skipDirs: options.skipDirs,
  asksGit: options.baselines !== 'disk',
});

export const withoutPatterns = (project: Project): Project => ({
  ...project,
  options: { ...project.options, ...Object.fromEntries(PATTERN_KEYS.map((key) => [key, []])) },
});

/** The absolute path of a module that an option names, as a file or as a package. */
export function namedFile(project: Project, key: OptionKey, name: string): string {
  const folder = project.folderOf(key);
  const file = findModule(name, folder);
  if (file) return file;
  const asPackage = name.startsWith('.') || path.isAbsolute(name) ? '' : ' No installed package offers it either.';
  throw new UserError(`${key} names ${name}, but there is no file ${path.resolve(folder, name)}.${asPackage}`);
}
