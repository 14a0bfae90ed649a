import type { Options } from '../../options/types.js';
import type { LogFormat } from '../../log/log-format.js';
import type { OutcomeFiles } from '../../model/outcome-files.js';

export type CollectSettings = Options & { format: LogFormat };

/** One call of `regtest`, as text: no value of the test's reaches the judge. */
export interface Collected {
  entries: string[];
  ending: { type: 'output'; text: string } | { type: 'error'; text: string; stack: string };
  files?: OutcomeFiles;
  warnings: string[];
}

export interface Judgement {
  /** The message with which the host's test fails. */
  failure?: string;
  /** Lines for the terminal. */
  remarks: string[];
}

/** The config and the baselines, as one test file sees them. */
export interface Judge {
  settings: CollectSettings;
  /** Equal for two titles that some file system would give one log. */
  keyOf(title: string): string;
  /** Without `mayAccept`, DIFFLOGTEST_UPDATE leaves this log as any other run would. */
  judge(title: string, collected: Collected, mayAccept: boolean): Promise<Judgement>;
}
