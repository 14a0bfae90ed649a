import { lockfileDifferences } from '../baselines/environment-packages.js';
import {
  currentEnvironment,
  ENVIRONMENT_FILE,
  environmentDifferences,
  readEnvironment,
} from '../baselines/environment.js';
import { logFileOf } from '../baselines/log-path.js';
import type { Project } from '../config/load-project.js';
import type { EnvironmentReport } from '../model/report.js';

/** Compares this machine with the one that made the baselines, and its packages with the lock file. */
export function explainFailure(project: Project): { environment: EnvironmentReport; warnings: string[] } {
  const record = readEnvironment(project.logsDir);
  const lock = lockfileDifferences(project.root);
  const warnings = lock.warning ? [lock.warning] : [];
  if (record.state === 'unusable') {
    warnings.push(
      `${logFileOf(project, ENVIRONMENT_FILE)} ${record.problem}, so this machine was not compared with it. ` +
        'An unfiltered --update writes it again, and accepts every changed log.',
    );
  }
  const recorded = record.state === 'recorded';
  const differences = recorded ? environmentDifferences(record.environment, currentEnvironment(project.root)) : [];
  return { environment: { recorded, differences, lockfile: lock.differences }, warnings };
}
