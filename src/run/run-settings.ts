import { realpathSync } from 'node:fs';
import path from 'node:path';
import { namedFile, type Project } from '../config/load-project.js';
import { isFile, relativePath } from '../model/paths.js';
import { keysWhere } from '../options/keys.js';
import type { OptionKey, Options, WorkerKey } from '../options/types.js';
import { loadRules } from '../config/rule-list.js';
import type { RunSettings } from '../execution/worker-settings.js';

const WORKER_KEYS = keysWhere(({ moment }) => moment === 'test');
const FILE_KEYS = keysWhere(({ namesFiles }) => namesFiles);

export async function runSettingsOf(project: Project): Promise<RunSettings> {
  const { root, configFile, options } = project;
  return {
    worker: {
      ...(Object.fromEntries(WORKER_KEYS.map((key) => [key, options[key]])) as Pick<Options, WorkerKey>),
      root,
      serializersFile: options.serializers.length > 0 ? configFile : undefined,
      gpus: [...new Set(options.gpus)],
      isolation: options.inspectBrk ? 'process' : options.isolation,
      setupFiles: options.setupFiles.map((name) => namedFile(project, 'setupFiles', name)),
    },
    startedAt: Date.now(),
    converters: options.converters,
    rulesFor: await loadRules(project),
  };
}

/** For tests that a command runs for its own ends: nothing is counted for coverage, and none waits for a debugger. */
export async function plainSettingsOf(project: Project): Promise<RunSettings> {
  const settings = await runSettingsOf(project);
  return { ...settings, worker: { ...settings.worker, coverage: false, inspectBrk: false } };
}

/** Undefined for a rule, or the name of a rule set. */
function fileOf(project: Project, key: OptionKey, entry: unknown): string | undefined {
  const file = typeof entry === 'string' ? path.resolve(project.folderOf(key), entry) : undefined;
  return file !== undefined && isFile(file) ? realpathSync.native(file) : undefined;
}

/** The real paths of the set-up and rule files that the options name. */
export function namedFilesOf(project: Project): string[] {
  return FILE_KEYS.flatMap((key) =>
    [project.options[key]].flat().flatMap((entry) => fileOf(project, key, entry) ?? []),
  );
}

/** A text that is equal for two sets of options if they give the same logs, on this machine or another. */
export function logSettingsOf(project: Project): string {
  const options: Record<string, unknown> = { ...project.options };
  for (const key of FILE_KEYS) {
    options[key] = [project.options[key]].flat().map((entry) => {
      const file = fileOf(project, key, entry);
      return file === undefined ? entry : relativePath(project.root, file);
    });
  }
  const bearing = keysWhere(({ isBesideLogs }) => !isBesideLogs).map((key) => [key, options[key]]);
  return JSON.stringify(bearing, (_, value: unknown) =>
    value instanceof RegExp || typeof value === 'function' ? String(value).replaceAll('\r\n', '\n') : value,
  );
}
