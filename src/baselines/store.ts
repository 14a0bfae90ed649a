import path from 'node:path';
import { findGit } from '../git/locate.js';
import { hashOf } from '../loader/disk-cache.js';
import { FORMATS, type LogFormat } from '../log/log-format.js';
import { ownCommand } from '../model/own-command.js';
import type { OutcomeFiles } from '../model/outcome-files.js';
import { realPathOf } from '../model/paths.js';
import type { Found } from '../model/test.js';
import { choosesDisk, type LogsPlace } from './baselines-place.js';
import { decide, writesOnDelete, type JudgeOptions, type LogState, type LogVerdict } from './decision.js';
import { loneFolderScriptsOf } from './folder-script.js';
import { digestOf, readUsableRecord, recordText, type StoredRecord } from './format-record.js';
import { stampsOf, type LogStamp } from './log-stamps.js';
import { LogStates } from './log-states.js';
import { FORMAT_FILE, PENDING, type LogsFolder } from './logs-folder.js';
import { findObsolete, findUnused, type UnusedLog } from './obsolete.js';
import { openLogs, type OpenLogs } from './open-logs.js';
import { PendingLogs, type HandledLog } from './pending-logs.js';
import type { StagedLogs } from './staged-logs.js';

/** The baselines of one logs folder. Every path that goes in or comes out is inside it, and every text is a bundle. */
export class Baselines {
  readonly format: LogFormat;
  readonly pending: PendingLogs;
  private readonly folder: LogsFolder;
  private readonly staged: StagedLogs | undefined;
  readonly #states: LogStates;

  constructor(
    readonly notices: string[],
    private readonly root: string,
    logs: OpenLogs,
    readonly record: StoredRecord,
  ) {
    ({ folder: this.folder, staged: this.staged } = logs);
    const { version, format1 } = record;
    this.format = FORMATS[version];
    this.#states = new LogStates(root, logs, version);
    this.pending = new PendingLogs(logs, this.#states, version, notices);
    if (version > 1 && !this.staged?.isSparse(FORMAT_FILE)) this.folder.record = recordText({ version, format1 });
  }

  /** False if the files on disk are the baselines, so that nothing waits to be staged. */
  get hasIndex(): boolean {
    return this.staged !== undefined;
  }

  /** Gives a log its verdict, and makes the writes that go with it. */
  async judge(logPath: string, run: { log: string; finished: boolean }, options: JudgeOptions): Promise<LogVerdict> {
    const state = await this.#states.stateOf(logPath, run.log);
    const { verdict, writes } = decide(state, run, options);
    if (options.isReadOnly) return verdict;
    const keptPending = state.pending === run.log ? undefined : this.#states.keepEditedPending(logPath, state);
    if (keptPending) {
      const [file, kept] = [logPath + PENDING, keptPending].map((each) =>
        path.relative(this.root, this.folder.pathOf(each)),
      );
      this.notices.push(`${file} was not as a run here wrote it. That text is kept as ${kept}.`);
    }
    const keptOriginal = await this.#states.perform(writes, logPath, state, run.log);
    if (verdict.status === 'failed') {
      // `accept` compares the pending log's time with the sources', so it is renewed even if the text is the same.
      this.folder.touch(logPath + PENDING);
      if (verdict.source === 'disk') this.#states.written.note('pending-only', logPath, run.log);
    }
    const leftAs = this.record.format1?.[logPath];
    if (leftAs !== undefined && leftAs === digestOf(verdict.baseline ?? '')) {
      this.notices.push(
        `The baseline ${logPath} is still in log format 1, so its diff may come from the format alone. ` +
          `To tell that from a regression, run: ${ownCommand('upgrade')}`,
      );
    }
    return keptOriginal === undefined ? verdict : { ...verdict, keptOriginal };
  }

  /** Equal for as long as the baseline is the same, and no failed log waits beside it. */
  versionOf(logPath: string): string {
    const version = this.staged?.idOf(logPath) ?? hashOf(this.folder.readText(logPath) ?? '');
    return this.folder.has(logPath + PENDING) ? '' : `${this.format.version} ${version}`;
  }

  /** Stores the files that a test wrote with `note` beside its log: `a.log` for `a.txt`. They are no part of the baseline. */
  writeFiles(logPath: string, files: OutcomeFiles): void {
    for (const [extension, { text, keepsEarlier }] of Object.entries(files)) {
      const file = logPath.replace(/txt$/, extension);
      this.folder.write(file, ((keepsEarlier && this.folder.readText(file)) || '') + text);
    }
  }

  /** The pending log, else the working copy. */
  latestText(logPath: string): string {
    return this.folder.readText(logPath + PENDING) ?? this.folder.readText(logPath) ?? '';
  }

  /** Whether git holds the log or, where the baselines are on disk, the folder does. */
  isAccepted(logPath: string): boolean {
    return this.staged?.has(logPath) ?? this.isOnDisk(logPath);
  }

  isOnDisk(logPath: string): boolean {
    return this.folder.stampOf(logPath) !== '';
  }

  unused(discovery: Found): UnusedLog[] {
    return findUnused(this.root, discovery, this.folder, this.staged);
  }

  obsolete(discovery: Found): string[] {
    return findObsolete(this.root, discovery, this.folder, this.staged);
  }

  stamps(): Map<string, LogStamp> {
    return stampsOf(this.folder, this.staged, this.format.version);
  }

  /** The staged text, else the working copy. */
  async baselineText(logPath: string): Promise<string> {
    const workingCopy = this.folder.readText(logPath) ?? '';
    const staged = await this.staged?.read(logPath, workingCopy);
    return typeof staged === 'object' ? staged.text : workingCopy;
  }

  /** Deletes baselines: from the index first, so that nothing is gone if git refuses. */
  async delete(logPaths: string[]): Promise<HandledLog[]> {
    const { folder, staged } = this;
    const states = new Map<string, LogState>();
    for (const logPath of logPaths) {
      states.set(
        logPath,
        this.#states.withAuthor(logPath, await this.#states.stateOf(logPath, folder.readText(logPath) ?? '')),
      );
    }
    await staged?.unstage(logPaths);
    const deleted: HandledLog[] = [];
    for (const [logPath, state] of states) {
      deleted.push({ logPath, keptOriginal: await this.#states.discard(writesOnDelete(state), logPath, state) });
    }
    const scripts = loneFolderScriptsOf(folder, logPaths);
    if (scripts.length > 0) await staged?.unstage(scripts);
    for (const script of scripts) {
      folder.remove(script);
      folder.removeEmptyFolders(script);
    }
    await staged?.refresh();
    return deleted;
  }

  async close(): Promise<void> {
    await this.staged?.close();
  }
}

/** Reads git's index once, and writes nothing. */
export async function openBaselines(place: LogsPlace): Promise<Baselines> {
  const logs = await openLogs(place);
  try {
    const notices =
      logs.staged || choosesDisk(place) || findGit()
        ? []
        : ['git is not installed, so the baselines on disk are used.'];
    return new Baselines(notices, realPathOf(place.root), logs, await readUsableRecord(logs));
  } finally {
    // A caller that is refused has nothing to close, and git starts again when it is needed.
    await logs.staged?.close();
  }
}

export async function withBaselines<T>(place: LogsPlace, work: (baselines: Baselines) => T | Promise<T>): Promise<T> {
  const baselines = await openBaselines(place);
  try {
    return await work(baselines);
  } finally {
    await baselines.close();
  }
}
