import type { TestReport } from './report.js';

export interface DiffLine {
  kind: 'context' | 'removed' | 'added';
  text: string;
}

export interface FileChange {
  name: string;
  /** To follow the name: `is new`, or how it differs. */
  summary: string;
  /** What an image was before, in base64. */
  image?: string;
}

/** Lines count from 1. Within one change, the removed lines come before the added ones. */
export interface Hunk {
  oldStart: number;
  oldLines: number;
  newStart: number;
  newLines: number;
  lines: DiffLine[];
  /** Set if it is of an attached file. One that is no text has a single hunk with no lines. */
  file?: FileChange;
}

/** An outcome beside its baseline. */
export interface Verdict {
  /** What the report says of it. */
  entry: TestReport;
  warnings: string[];
  /** Large, so they are dropped once the reporters have seen them. */
  hunks?: Hunk[];
  logPath?: string;
  /** Its log is on disk, and git does not hold it yet. */
  isUnstaged?: boolean;
  /** It had no baseline. */
  isFirstLog?: boolean;
}
