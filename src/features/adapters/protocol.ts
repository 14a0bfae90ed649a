import type { Options } from '../../options/types.js';
import type { LogFormat } from '../../log/log-format.js';
import type { Attachment } from '../../model/attachment.js';
import type { OutcomeFiles } from '../../model/outcome-files.js';

export type CollectSettings = Options & { format: LogFormat };

/** One call of `regtest`, as text: no value of the test's reaches the judge. */
export interface Collected {
  entries: string[];
  ending: { type: 'output'; text: string } | { type: 'error'; text: string; stack: string };
  files?: OutcomeFiles;
  attachments?: Attachment[];
  warnings: string[];
}

export interface Judgement {
  /** The message with which the host's test fails. */
  failure?: string;
  /** Lines for the terminal. */
  remarks: string[];
}

/** The most that may be done with a log. Below `accept`, DIFFLOGTEST_UPDATE has no effect on it. */
export type Permission = 'compare' | 'write' | 'accept';

/** The config and the baselines, as one test file sees them. */
export interface Judge {
  settings: CollectSettings;
  /** Equal for two titles that some file system would give one log. */
  keyOf(title: string): string;
  judge(title: string, collected: Collected, may: Permission): Promise<Judgement>;
}
