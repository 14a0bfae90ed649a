import type { Project } from '../config/load-project.js';
import type { Executor } from '../model/outcome.js';
import type { EndEvent, Reporter } from '../model/events.js';
import type { ShardReport } from '../model/report.js';
import type { LogFormat } from '../log/log-format.js';
import type { Selection } from './find-tests.js';
import type { History } from '../features/changed/history.js';
import { problemVerdict, type Result, type Verdict } from './verdicts.js';

/** What a caller that makes many runs can decide. */
export interface RunControl {
  signal?: AbortSignal;
  /** Used in place of a new one, and left open. Its owner has run `globalSetup`. */
  executor?: Executor;
  /** The format in which that executor makes logs. */
  format?: LogFormat;
  /** Narrows the selection. */
  choose?(selection: Selection, history: History): Selection;
}

export interface Run extends RunControl {
  project: Project;
  targets: string[];
  emit: Reporter;
}

export interface Findings extends Partial<Pick<EndEvent, 'renames' | 'coverage' | 'hints'>> {
  results: Result[];
  notices: string[];
  obsolete: string[];
  filtered: boolean;
  shard?: ShardReport;
}

/** Hands a verdict to the reporters, and keeps only its small part. */
export function announce({ emit }: Run, { outcome, hunks, ...result }: Verdict): Result {
  emit({ type: 'verdict', test: result.test, outcome, hunks });
  if (!outcome) return result;
  const { isolation, durationMs, packageMs } = outcome;
  return { ...result, timing: { isolation, durationMs, packageMs } };
}

/** Starts the report. The problems that discovery met have their verdicts already. */
export function begin(run: Run, { tests, facts, problems }: Selection): Result[] {
  run.emit({ type: 'start', total: tests.length + facts.length + problems.length, dryRun: run.project.options.dryRun });
  return problems.map((problem) => announce(run, problemVerdict(problem)));
}
