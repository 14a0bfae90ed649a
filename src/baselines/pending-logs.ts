import type { Files } from '../log/bundle.js';
import { isUnfinishedLog, looksLikeLog } from '../log/log-file.js';
import type { FormatVersion } from '../log/log-format.js';
import { UserError } from '../model/user-error.js';
import { baselineOf, mustKeep, writesOnReject, type LogState } from './decision.js';
import { folderScriptsOf } from './folder-script.js';
import { readUsableRecord } from './format-record.js';
import { logPathsAmong } from './log-stamps.js';
import type { LogStates } from './log-states.js';
import { FORMAT_FILE, IGNORE_FILE, PENDING, SUPERSEDED } from './logs-folder.js';
import type { OpenLogs } from './open-logs.js';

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

/** The logs that wait to be accepted or rejected. `notices` is added to. */
export class PendingLogs {
  constructor(
    private readonly logs: OpenLogs,
    private readonly states: LogStates,
    private readonly version: FormatVersion,
    private readonly notices: string[],
  ) {}

  /** Pending logs, and in a repository the logs that are on disk only. */
  async list(among = logPathsAmong(this.logs.folder.list())): Promise<PendingLog[]> {
    const candidates = await this.#candidatesAmong(among);
    return candidates.map(({ logPath, kind, baseline, text }) => ({ logPath, kind, baseline, text }));
  }

  /**
   * Makes pending logs the baselines. Paths with nothing pending, an unfinished log, or a text other than the one in
   * `seen` are passed over.
   */
  async accept(logPaths: string[], seen?: Map<string, string>): Promise<HandledLog[]> {
    const { folder, staged } = this.logs;
    const accepted = (await this.#candidatesAmong(logPaths, seen)).filter(({ kind }) => kind !== 'unfinished');
    if (accepted.length === 0) return [];

    const originals = new Map<string, string | undefined>();
    const replaced = new Map<string, [Buffer | undefined, Files]>();
    try {
      for (const { logPath, text: log, state } of accepted) {
        if (state.workingCopy === log) continue;
        if (mustKeep(this.states.withAuthor(logPath, state))) originals.set(logPath, folder.keepOriginal(logPath));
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
      if (!staged) this.states.written.note('working-copy', logPath, text);
      folder.remove(logPath + SUPERSEDED);
      folder.remove(logPath + PENDING);
    }
    await staged?.refresh();
    return accepted.map(({ logPath }) => ({ logPath, keptOriginal: originals.get(logPath) }));
  }

  /** Discards pending logs, but for those with a text other than the one in `seen`. */
  async reject(logPaths: string[], seen?: Map<string, string>): Promise<HandledLog[]> {
    const rejected: HandledLog[] = [];
    for (const { logPath, state } of await this.#candidatesAmong(logPaths, seen)) {
      rejected.push({ logPath, keptOriginal: await this.states.discard(writesOnReject(state), logPath, state) });
    }
    return rejected;
  }

  /** The record of the format and the ignore file, until git has them. A folder with no record stays as it is. */
  #unstagedOwnFiles(): string[] {
    const { folder, staged } = this.logs;
    if (!folder.read(FORMAT_FILE)) return [];
    return [FORMAT_FILE, IGNORE_FILE].filter((file) => !staged?.has(file) && folder.read(file));
  }

  async #candidatesAmong(logPaths: string[], seen?: Map<string, string>): Promise<Candidate[]> {
    const { folder, staged } = this.logs;
    await staged?.refresh();
    if ((await readUsableRecord(this.logs)).version !== this.version) {
      throw new UserError('The log format of the baselines has changed since this command began. Run it again.');
    }
    const candidates: Candidate[] = [];
    for (const logPath of new Set(logPaths)) {
      const pending = folder.readText(logPath + PENDING);
      const log = pending ?? (staged && !staged.has(logPath) ? folder.readText(logPath) : undefined);
      if (log === undefined || (pending === undefined && !looksLikeLog(log))) continue;
      if (seen && seen.get(logPath) !== log) continue;

      const state = await this.states.stateOf(logPath, log);
      const baseline = baselineOf(state);
      // `git add` has accepted it, and left the pending log behind.
      if (baseline.source === 'index' && baseline.text === log) continue;
      if (state.isOfOtherFormat) {
        this.notices.push(
          `The pending log ${logPath}${PENDING} is passed over: it was not made in log format ${this.version}, ` +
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
