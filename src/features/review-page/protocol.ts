// Everything that passes between the server and the page. The HTML report holds the same data, in an `Embedded`.
//
//   GET  /api/overview           → Overview
//   GET  /api/item?id=           → Detail
//   GET  /api/context?id=        → Context
//   GET  /api/search?text=       → string[]: the ids of the items whose log or fact holds the text
//   GET  /api/events             → server-sent events: `change` at once, and whenever the overview may be out of date
//   POST /api/action  Action     → ActionResult
//
// Each needs the header `Authorization: Bearer <token>`. A refusal is a `Refusal` with a 4xx or 5xx status.
import type { Hunk } from '../../model/verdict.js';

export type Status =
  /** Its pending log differs from its baseline. */
  | 'changed'
  /** Its log is not accepted yet, and there is no baseline. */
  | 'new'
  /** A test that did not finish, a fact that failed, or a place in a file that cannot be read. */
  | 'failed'
  | 'obsolete'
  /** Nothing waits: a baseline with no pending log, or a fact that has not failed. */
  | 'unchanged'
  /** Skipped, or a test that has no log yet. */
  | 'not-run';

export interface Item {
  id: string;
  kind: 'test' | 'fact' | 'record';
  /** The branches above it in the tree: folders and file, or class and method. */
  path: string[];
  name: string;
  status: Status;
  /** Changes whenever its `Detail` does. An action names the version that was shown. */
  version: string;
  /** What may be done with it. Empty in the HTML report. */
  actions: Action['type'][];
}

/** Two or more changed logs whose removed and added lines are the very same. */
export interface Group {
  id: string;
  itemIds: string[];
  removed: string[];
  added: string[];
}

export interface Overview {
  /** The name of the project's folder. */
  project: string;
  items: Item[];
  groups: Group[];
  /** How this machine differs from environment.json. Absent if there is no such record. */
  environment?: string[];
  isRunning: boolean;
  notices: string[];
}

/** An attached file. Its pictures are `data:` URLs. */
export interface ShownFile {
  name: string;
  summary: string;
  text?: string;
  hunks?: Hunk[];
  before?: string;
  after?: string;
  changedPixels?: string;
}

export interface Detail {
  item: Item;
  /** `file:line`, or the log's path. */
  place: string;
  /** The pending or new log, else the baseline. For a fact, its fields as indented JSON. */
  text: string;
  /** From the baseline to `text`. The equal stretches between them are those of `text`. */
  hunks?: Hunk[];
  files?: ShownFile[];
  /** Why it failed or was skipped. */
  error?: string;
}

export interface LastRun {
  durationMs: number;
  /** What it printed outside its log. */
  console?: string;
}

/** What helps to judge a log, but is never accepted with it. So it has no part in an item's version. */
export interface Context {
  lastRun?: LastRun;
  /** The test as its file has it now. `line` is the number of the first line. */
  source?: { line: number; text: string; linesLeftOut: number };
}

export interface Action {
  type: 'accept' | 'reject' | 'run' | 'delete';
  items: Pick<Item, 'id' | 'version'>[];
}

export interface ActionResult {
  done: string[];
  refused: { id: string; why: string }[];
}

export interface Refusal {
  error: string;
}

/** The JSON in the HTML report's `<script type="application/json" id="data">`. */
export interface Embedded {
  overview: Overview;
  details: Detail[];
  contexts: [id: string, context: Context][];
}
