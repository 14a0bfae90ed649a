// The I/O around decision.ts: reads what is stored for one log, and makes the writes that were decided.
import { isLfsPointer, lfsPointerError } from '../git/lfs.js';
import { bundle, filesIn, logIn } from '../log/bundle.js';
import type { FormatVersion } from '../log/log-format.js';
import { filesFolderOf } from './attached-files.js';
import { isEditedByHand, type LogState, type Write } from './decision.js';
import { PENDING, SUPERSEDED, type LogsFolder } from './logs-folder.js';
import type { OpenLogs } from './open-logs.js';
import { OwnWrites } from './own-writes.js';
import { markPending, pendingVersionOf } from './pending-mark.js';

/** Puts the staged bytes in place of attached files that are only LFS pointers on disk, which are no edits. */
function withoutPointers(folder: LogsFolder, logPath: string, text: string, staged: LogState['staged']): string {
  const files = filesIn(text);
  const pointers = [...files].filter(([, bytes]) => isLfsPointer(bytes));
  if (pointers.length === 0) return text;
  const stagedFiles = filesIn(typeof staged === 'object' ? staged.text : '');
  for (const [name, bytes] of pointers) {
    if (!staged) throw lfsPointerError(folder.pathOf(`${filesFolderOf(logPath)}/${name}`));
    files.set(name, stagedFiles.get(name) ?? bytes);
  }
  return bundle(logIn(text), files);
}

function withFiles(folder: LogsFolder, logPath: string, staged: LogState['staged']): LogState {
  // Read in the opposite order to a failing run's writes, in case another run is making them now.
  const onDisk = folder.readText(logPath);
  const isPointer = onDisk !== undefined && isLfsPointer(onDisk);
  if (isPointer && !staged) throw lfsPointerError(folder.pathOf(logPath));
  const workingCopy = isPointer ? undefined : onDisk && withoutPointers(folder, logPath, onDisk, staged);
  const pending = folder.readText(logPath + PENDING);
  const superseded = staged && pending === undefined ? undefined : folder.readText(logPath + SUPERSEDED);
  return { staged, workingCopy, pending, superseded };
}

/** `likely` is a guess at the staged text. If its hash is the staged one, git need not be asked for the text. */
export async function stateOf(logs: OpenLogs, logPath: string, likely: string): Promise<LogState> {
  const staged = await logs.staged?.read(logPath, likely);
  const state = withFiles(logs.folder, logPath, staged);
  // Another run may have restored the working copy and dropped its pending log between the two reads.
  return isEditedByHand(state) ? withFiles(logs.folder, logPath, staged) : state;
}

/** Reads and changes the files of single logs, and remembers which texts it has written. */
export class LogStates {
  readonly written: OwnWrites;

  constructor(
    root: string,
    private readonly logs: OpenLogs,
    private readonly version: FormatVersion,
  ) {
    this.written = new OwnWrites(root, logs.folder);
  }

  /** The files' state, with what is remembered of who wrote the pending log. */
  async stateOf(logPath: string, likely: string): Promise<LogState> {
    const state = await stateOf(this.logs, logPath, likely);
    if (state.pending === undefined) return state;
    const isPendingApart = !state.staged && this.written.has('pending-only', logPath, state.pending);
    // If the user edits the pending log, the working copy differs from it but is still a run's failed log.
    const showsFailure = state.staged && this.written.wasLastPending(logPath, state.workingCopy);
    const superseded = showsFailure ? state.workingCopy : state.superseded;
    return { ...state, superseded, isPendingApart, isOfOtherFormat: this.#isOfOtherFormat(logPath) };
  }

  /** Adds whether a run or `accept` wrote the working copy, which says if it must be kept before it is replaced. */
  withAuthor(logPath: string, state: LogState): LogState {
    return { ...state, isAsWritten: this.written.has('working-copy', logPath, state.workingCopy) };
  }

  /** Makes the writes of a decision. Gives the file in which the working copy was kept, if it was. */
  async perform(writes: Write[], logPath: string, state: LogState, log: string): Promise<string | undefined> {
    const { folder, staged } = this.logs;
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
        this.written.note('working-copy', logPath, log);
        folder.write(logPath, log);
      },
      'drop-working-copy': () => folder.remove(logPath),
      'write-pending': () => {
        this.written.notePending(logPath, log);
        folder.write(logPath + PENDING, markPending(log, this.version));
      },
      'drop-pending': () => folder.remove(logPath + PENDING),
      'write-superseded': () => folder.write(logPath + SUPERSEDED, state.workingCopy ?? ''),
      'drop-superseded': () => folder.remove(logPath + SUPERSEDED),
    };
    for (const write of writes) perform[write]();
    return keptOriginal;
  }

  /** Copies a pending log that was edited by hand to a `.orig` file, and gives that file. */
  keepEditedPending(logPath: string, { pending }: LogState): string | undefined {
    return this.written.isPendingEdited(logPath, pending)
      ? this.logs.folder.keepOriginal(logPath + PENDING)
      : undefined;
  }

  /** Like `perform`, for writes that take the pending log away. Gives the file that keeps any hand-edited text. */
  async discard(writes: Write[], logPath: string, state: LogState): Promise<string | undefined> {
    const keptPending = this.keepEditedPending(logPath, state);
    const keptOriginal = await this.perform(writes, logPath, state, '');
    this.logs.folder.removeEmptyFolders(logPath);
    return keptOriginal ?? keptPending;
  }

  #isOfOtherFormat(logPath: string): boolean {
    const version = pendingVersionOf(this.logs.folder.read(logPath + PENDING));
    return version !== undefined && version !== this.version;
  }
}
