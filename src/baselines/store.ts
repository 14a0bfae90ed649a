import path from 'node:path';
import { findGit } from '../git/locate.js';
import { hashOf } from '../loader/disk-cache.js';
import { filesIn, type Files } from '../log/bundle.js';
import { isUnfinishedLog, looksLikeLog } from '../log/log-file.js';
import { FORMATS, type LogFormat } from '../log/log-format.js';
import { ownCommand } from '../model/own-command.js';
import type { OutcomeFiles } from '../model/outcome-files.js';
import { realPathOf } from '../model/paths.js';
import type { Found } from '../model/test.js';
import { UserError } from '../model/user-error.js';
import { choosesDisk, type LogsPlace } from './baselines-place.js';
import {
  baselineOf,
  decide,
  mustKeep,
  writesOnDelete,
  writesOnReject,
  type JudgeOptions,
  type LogState,
  type LogVerdict,
  type Write,
} from './decision.js';
import { folderScriptsOf, loneFolderScriptsOf } from './folder-script.js';
import { digestOf, readUsableRecord, recordText, type StoredRecord } from './format-record.js';
import { logPathsAmong, stampsOf, type LogStamp } from './log-stamps.js';
import { FORMAT_FILE, IGNORE_FILE, PENDING, SUPERSEDED, type LogsFolder } from './logs-folder.js';
import { findObsolete, findUnused, type UnusedLog } from './obsolete.js';
import { openLogs, stateOf, type OpenLogs } from './open-logs.js';
import { OwnWrites } from './own-writes.js';
import { markPending, pendingVersionOf } from './pending-mark.js';
import type { StagedLogs } from './staged-logs.js';

export interface PendingLog {
  logPath: string;
  kind: 'changed' | 'new' | 'unfinished';
  /** What accepting would replace. Empty if there is none; in a merge conflict, the working copy. */
  baseline: string;
  text: string;
}

/** A log that was accepted, rejected or deleted. */
export interface HandledLog {
  logPath: string;
  /** The file that keeps what the working copy held. */
  keptOriginal?: string;
}

interface Candidate extends PendingLog {
  state: LogState;
}

/** The baselines of one logs folder. Every path that goes in or comes out is inside it, and every text is a bundle. */
export class Baselines {
  readonly format: LogFormat;
  private readonly folder: LogsFolder;
  private readonly staged: StagedLogs | undefined;
  readonly #written: OwnWrites;

  constructor(
    readonly notices: string[],
    private readonly root: string,
    private readonly logs: OpenLogs,
    readonly record: StoredRecord,
  ) {
    ({ folder: this.folder, staged: this.staged } = logs);
    this.#written = new OwnWrites(root, this.folder);
    const { version, format1 } = record;
    this.format = FORMATS[version];
    if (version > 1 && !this.staged?.isSparse(FORMAT_FILE)) this.folder.record = recordText({ version, format1 });
  }

  /** False if the files on disk are the baselines, so that nothing waits to be staged. */
  get hasIndex(): boolean {
    return this.staged !== undefined;
  }

  /** Gives a log its verdict, and makes the writes that go with it. */
  async judge(logPath: string, run: { log: string; finished: boolean }, options: JudgeOptions): Promise<LogVerdict> {
    const state = await this.#stateOf(logPath, run.log);
    const { verdict, writes } = decide(state, run, options);
    if (options.isReadOnly) return verdict;
    const keptPending = state.pending === run.log ? undefined : this.#keepEditedPending(logPath, state);
    if (keptPending) {
      const [file, kept] = [logPath + PENDING, keptPending].map((each) =>
        path.relative(this.root, this.folder.pathOf(each)),
      );
      this.notices.push(`${file} was not as a run here wrote it. That text is kept as ${kept}.`);
    }
    const keptOriginal = await this.#perform(writes, logPath, state, run.log);
    if (verdict.status === 'failed') {
      // Its time says how old the code that made it is, so it is renewed when the text is not.
      this.folder.touch(logPath + PENDING);
      if (verdict.source === 'disk') this.#written.note('pending-only', logPath, run.log);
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

  #keepEditedPending(logPath: string, { pending }: LogState): string | undefined {
    return this.#written.isPendingEdited(logPath, pending) ? this.folder.keepOriginal(logPath + PENDING) : undefined;
  }

  /** Gives the file in which the working copy was kept, if it was. */
  async #perform(writes: Write[], logPath: string, state: LogState, log: string): Promise<string | undefined> {
    const { folder, staged } = this;
    let keptOriginal: string | undefined;
    const restored = writes.includes('restore-working-copy') ? await staged?.checkedOut(logPath) : undefined;

    const perform: Record<Write, () => void> = {
      'keep-original': () => {
        keptOriginal = folder.keepOriginal(logPath);
      },
      'restore-working-copy': () => {
        const isLeftOut = state.workingCopy === undefined && staged?.isSparse(logPath);
        const files = filesIn(typeof state.staged === 'object' ? state.staged.text : '');
        if (restored && !isLeftOut) folder.write(logPath, restored, files);
      },
      'write-working-copy': () => {
        this.#written.note('working-copy', logPath, log);
        folder.write(logPath, log);
      },
      'drop-working-copy': () => folder.remove(logPath),
      'write-pending': () => {
        this.#written.notePending(logPath, log);
        folder.write(logPath + PENDING, markPending(log, this.format.version));
      },
      'drop-pending': () => folder.remove(logPath + PENDING),
      'write-superseded': () => folder.write(logPath + SUPERSEDED, state.workingCopy ?? ''),
      'drop-superseded': () => folder.remove(logPath + SUPERSEDED),
    };
    for (const write of writes) perform[write]();
    return keptOriginal;
  }

  /** Equal for as long as the baseline is the same, and no failed log waits beside it. */
  versionOf(logPath: string): string {
    const version = this.staged?.idOf(logPath) ?? hashOf(this.folder.readText(logPath) ?? '');
    return this.folder.has(logPath + PENDING) ? '' : `${this.format.version} ${version}`;
  }

  /** Stores them beside the log, under its name. */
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

  /** Pending logs, and in a repository the logs that are on disk only. */
  async pending(among = logPathsAmong(this.folder.list())): Promise<PendingLog[]> {
    const candidates = await this.#candidatesAmong(among);
    return candidates.map(({ logPath, kind, baseline, text }) => ({ logPath, kind, baseline, text }));
  }

  /**
   * Makes pending logs the baselines. Paths with nothing pending, an unfinished log, or a text other than the one in
   * `seen` are passed over.
   */
  async accept(logPaths: string[], seen?: Map<string, string>): Promise<HandledLog[]> {
    const { folder, staged } = this;
    const accepted = (await this.#candidatesAmong(logPaths, seen)).filter(({ kind }) => kind !== 'unfinished');
    if (accepted.length === 0) return [];

    const originals = new Map<string, string | undefined>();
    const replaced = new Map<string, [Buffer | undefined, Files]>();
    try {
      for (const { logPath, text: log, state } of accepted) {
        if (state.workingCopy === log) continue;
        if (mustKeep(this.#withAuthor(logPath, state))) originals.set(logPath, folder.keepOriginal(logPath));
        replaced.set(logPath, [folder.read(logPath), folder.attached.read(logPath)]);
        folder.write(logPath, log);
      }
      const paths = accepted.map(({ logPath }) => logPath);
      await staged?.stage([...paths, ...folderScriptsOf(folder, paths), ...this.#unstagedOwnFiles()]);
    } catch (error) {
      for (const [logPath, [before, files]] of replaced) {
        if (before) folder.write(logPath, before, files);
        else folder.remove(logPath);
      }
      throw error;
    }
    for (const { logPath, text } of accepted) {
      if (!staged) this.#written.note('working-copy', logPath, text);
      folder.remove(logPath + SUPERSEDED);
      folder.remove(logPath + PENDING);
    }
    await staged?.refresh();
    return accepted.map(({ logPath }) => ({ logPath, keptOriginal: originals.get(logPath) }));
  }

  /** Discards pending logs, but for those with a text other than the one in `seen`. */
  async reject(logPaths: string[], seen?: Map<string, string>): Promise<HandledLog[]> {
    const rejected: HandledLog[] = [];
    for (const { logPath, text, state } of await this.#candidatesAmong(logPaths, seen)) {
      const kept = this.#keepEditedPending(logPath, state);
      rejected.push({
        logPath,
        keptOriginal: (await this.#perform(writesOnReject(state), logPath, state, text)) ?? kept,
      });
      this.folder.removeEmptyFolders(logPath);
    }
    return rejected;
  }

  /** Deletes baselines: from the index first, so that nothing is gone if git refuses. */
  async delete(logPaths: string[]): Promise<HandledLog[]> {
    const { folder, staged } = this;
    const states = new Map<string, LogState>();
    for (const logPath of logPaths) {
      states.set(logPath, this.#withAuthor(logPath, await this.#stateOf(logPath, folder.readText(logPath) ?? '')));
    }
    await staged?.unstage(logPaths);
    const deleted: HandledLog[] = [];
    for (const [logPath, state] of states) {
      const kept = this.#keepEditedPending(logPath, state);
      deleted.push({ logPath, keptOriginal: (await this.#perform(writesOnDelete(state), logPath, state, '')) ?? kept });
      folder.removeEmptyFolders(logPath);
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

  /** The record of the format and the ignore file, until git has them. A folder with no record stays as it is. */
  #unstagedOwnFiles(): string[] {
    const { folder, staged } = this;
    if (!folder.read(FORMAT_FILE)) return [];
    return [FORMAT_FILE, IGNORE_FILE].filter((file) => !staged?.has(file) && folder.read(file));
  }

  #isOfOtherFormat(logPath: string): boolean {
    const version = pendingVersionOf(this.folder.read(logPath + PENDING));
    return version !== undefined && version !== this.format.version;
  }

  async #stateOf(logPath: string, likely: string): Promise<LogState> {
    const state = await stateOf(this.logs, logPath, likely);
    if (state.pending === undefined) return state;
    const isPendingApart = !state.staged && this.#written.has('pending-only', logPath, state.pending);
    // An edit of the pending log leaves the working copy what it was: a run's failed log.
    const showsFailure = state.staged && this.#written.wasLastPending(logPath, state.workingCopy);
    const superseded = showsFailure ? state.workingCopy : state.superseded;
    return { ...state, superseded, isPendingApart, isOfOtherFormat: this.#isOfOtherFormat(logPath) };
  }

  #withAuthor(logPath: string, state: LogState): LogState {
    return { ...state, isAsWritten: this.#written.has('working-copy', logPath, state.workingCopy) };
  }

  async #candidatesAmong(logPaths: string[], seen?: Map<string, string>): Promise<Candidate[]> {
    const { folder, staged } = this;
    await staged?.refresh();
    if ((await readUsableRecord(this.logs)).version !== this.format.version) {
      throw new UserError('The log format of the baselines has changed since this command began. Run it again.');
    }
    const candidates: Candidate[] = [];
    for (const logPath of new Set(logPaths)) {
      const pending = folder.readText(logPath + PENDING);
      const log = pending ?? (staged && !staged.has(logPath) ? folder.readText(logPath) : undefined);
      if (log === undefined || (pending === undefined && !looksLikeLog(log))) continue;
      if (seen && seen.get(logPath) !== log) continue;

      const state = await this.#stateOf(logPath, log);
      const baseline = baselineOf(state);
      // `git add` has accepted it, and left the pending log behind.
      if (baseline.source === 'index' && baseline.text === log) continue;
      if (state.isOfOtherFormat) {
        this.notices.push(
          `The pending log ${logPath}${PENDING} is passed over: it was not made in log format ${this.format.version}, ` +
            'which the baselines are in. Run its test again.',
        );
        continue;
      }
      const isNew = pending === undefined || baseline.source === 'none';
      const kind = isUnfinishedLog(log) ? 'unfinished' : isNew ? 'new' : 'changed';
      const before = 'text' in baseline ? baseline.text : (state.workingCopy ?? '');
      candidates.push({ logPath, kind, baseline: isNew ? '' : before, text: log, state });
    }
    return candidates;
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
