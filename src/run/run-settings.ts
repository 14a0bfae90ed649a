import { namedFile, type Project } from '../config/load-project.js';
import { loadRules } from '../config/rule-list.js';
import type { RunSettings } from '../execution/run-settings.js';
import { LOCATION_KEYS, PATTERN_KEYS } from './hints.js';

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
    converters: options.converters,
    rulesFor: await loadRules(project),
  };
}

/** Options that choose tests, place them or show them. Any other is taken to bear on the logs. */
const BESIDE_THE_LOGS = new Set<string>([
  ...PATTERN_KEYS,
  ...LOCATION_KEYS,
  ...'dryRun update changed bail workers ci diff tee showExceptions coverage inspectBrk reporter colors exitCodes'.split(
    ' ',
  ),
]);

/** A text that is equal for two sets of options if they give the same logs. */
export function logSettingsOf({ options }: Project): string {
  const bearing = Object.entries(options).filter(([key]) => !BESIDE_THE_LOGS.has(key));
  return JSON.stringify(bearing, (_, value: unknown) =>
    value instanceof RegExp || typeof value === 'function' ? String(value) : value,
  );
}
