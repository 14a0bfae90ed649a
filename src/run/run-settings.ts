import type { Project } from '../config/load-project.js';
import { loadRules } from '../config/rule-list.js';
import type { RunSettings } from '../execution/run-settings.js';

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
      isolation: options.isolation,
      sharedPackages: options.sharedPackages,
      timezone: options.timezone,
      locale: options.locale,
      maxLogMib: options.maxLogMib,
    },
    converters: options.converters,
    rulesFor: await loadRules(project),
  };
}
