import { realpathSync } from 'node:fs';
import path from 'node:path';
import { namedFile, type Project } from '../config/load-project.js';
import { LOCATION_KEYS, PATTERN_KEYS, SPREAD_KEYS } from '../config/option-groups.js';
import type { OptionKey } from '../config/option-table.js';
import { loadRules } from '../config/rule-list.js';
import { isFile } from '../config/user-file.js';
import { relativePath } from '../discovery/source-files.js';
import type { RunSettings } from '../execution/worker-settings.js';

export async function runSettingsOf(project: Project): Promise<RunSettings> {
  const { root, configFile, options } = project;
  return {
    worker: {
      root,
      serializersFile: options.serializers.length > 0 ? configFile : undefined,
      defaultSeed: options.defaultSeed,
      timeoutMinutes: options.timeoutMinutes,
      verbosity: options.verbosity,
      enableLruCache: options.enableLruCache,
      cudaDeterministic: options.cudaDeterministic,
      gpus: [...new Set(options.gpus)],
      sortKeys: options.sortKeys,
      workers: options.workers,
      isolation: options.inspectBrk ? 'process' : options.isolation,
      sharedPackages: options.sharedPackages,
      timezone: options.timezone,
      locale: options.locale,
      maxLogMib: options.maxLogMib,
      setupFiles: options.setupFiles.map((name) => namedFile(project, 'setupFiles', name)),
      now: options.now,
      seedCrypto: options.seedCrypto,
      captureConsole: options.captureConsole,
      showExceptions: options.showExceptions,
      coverage: options.coverage,
      inspectBrk: options.inspectBrk,
    },
    startedAt: Date.now(),
    converters: options.converters,
    rulesFor: await loadRules(project),
  };
}

/** Options that choose tests, place them or show them. Any other is taken to bear on the logs. */
const BESIDE_THE_LOGS = new Set<string>([
  ...PATTERN_KEYS,
  ...LOCATION_KEYS,
  ...SPREAD_KEYS,
  'gpus',
  'isolation',
  ...'dryRun update changed bail workers ci diff tee showExceptions coverage inspectBrk reporter colors exitCodes'.split(
    ' ',
  ),
]);

const FILE_KEYS = ['setupFiles', 'globalSetup', 'extraReplacements'] as const;

/** Undefined for a rule, or the name of a rule set. */
function fileOf(project: Project, key: OptionKey, entry: unknown): string | undefined {
  const file = typeof entry === 'string' ? path.resolve(project.folderOf(key), entry) : undefined;
  return file !== undefined && isFile(file) ? realpathSync.native(file) : undefined;
}

/** The real paths of the set-up and rule files that the options name. */
export function namedFilesOf(project: Project): string[] {
  return FILE_KEYS.flatMap((key) => project.options[key].flatMap((entry) => fileOf(project, key, entry) ?? []));
}

/** A text that is equal for two sets of options if they give the same logs, on this machine or another. */
export function logSettingsOf(project: Project): string {
  const options: Record<string, unknown> = { ...project.options };
  for (const key of FILE_KEYS) {
    options[key] = project.options[key].map((entry) => {
      const file = fileOf(project, key, entry);
      return file === undefined ? entry : relativePath(project.root, file);
    });
  }
  const bearing = Object.entries(options).filter(([key]) => !BESIDE_THE_LOGS.has(key));
  return JSON.stringify(bearing, (_, value: unknown) =>
    value instanceof RegExp || typeof value === 'function' ? String(value).replaceAll('\r\n', '\n') : value,
  );
}
