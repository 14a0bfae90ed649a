// Reads format.json, which says in which log format the baselines are.
import { hash } from 'node:crypto';
import * as v from 'valibot';
import { isRecord } from '../options/check.js';
import { decodeText, jsonOf } from '../log/decode.js';
import { FORMATS, NEWEST_FORMAT } from '../log/log-format.js';
import { ownCommand } from '../model/own-command.js';
import { UserError } from '../model/user-error.js';
import { isLogPath } from './log-path.js';
import { FORMAT_FILE, LogsFolder, PENDING } from './logs-folder.js';
import type { OpenLogs } from './open-logs.js';
import { pendingVersionOf } from './pending-mark.js';

/** What `upgrade` is about to write. It is there only while the folder may hold logs of both formats. */
export const UPGRADE_FILE = 'upgrade.json';

/** By log path. A list is refused, which `v.record` alone would take. */
export const DIGESTS = v.pipe(v.custom<Record<string, string>>(isRecord), v.record(v.string(), v.string()));

const RECORD = v.object({
  version: v.picklist(Object.values(FORMATS).map(({ version }) => version)),
  /** The baselines that `upgrade` could not remake, each with its digest, to notice when one is replaced. */
  format1: v.optional(DIGESTS),
});
const NEWER_RECORD = v.object({ version: v.pipe(v.number(), v.integer(), v.gtValue(Number(NEWEST_FORMAT.version))) });

export type FormatRecord = v.InferOutput<typeof RECORD>;

export const recordText = (record: FormatRecord): string => `${JSON.stringify(record, null, 2)}\n`;

export const digestOf = (log: string): string => hash('sha256', log).slice(0, 16);

function conflictIn(file: string): UserError {
  return new UserError(
    `${file} has a merge conflict. Keep the side with the higher version, and stage it with git add.`,
  );
}

function parseRecord(text: string, file: string, where = ''): FormatRecord {
  const json = jsonOf(text);
  if (v.is(RECORD, json)) return { version: json.version, format1: json.format1 };
  if (v.is(NEWER_RECORD, json)) {
    throw new UserError(
      `${file}${where} says that the baselines are in log format ${json.version}, and this difflogtest knows ` +
        `formats up to ${NEWEST_FORMAT.version}. Install a newer one.`,
    );
  }
  if (/^<{7}/m.test(text)) throw conflictIn(file);
  throw new UserError(
    `${file}${where} is damaged, so the format of the baselines is not known. Restore it from git, ` +
      `or write { "version": ${NEWEST_FORMAT.version} } in it if that is their format, and stage it.`,
  );
}

/** What the disk alone says. `hasStagedLogs` is for baselines that only git has. */
function recordOnDisk(folder: LogsFolder, hasStagedLogs = false): { record: FormatRecord; text?: string } {
  const isOfFormat1 = (file: string) =>
    file.endsWith(PENDING)
      ? isLogPath(file.slice(0, -PENDING.length)) && pendingVersionOf(folder.read(file)) === 1
      : isLogPath(file);
  // Another first run writes the record before its first log, so the record is read again after the search.
  const hasLogs = !folder.read(FORMAT_FILE) && (hasStagedLogs || folder.some(isOfFormat1));
  const bytes = folder.read(FORMAT_FILE);
  if (!bytes) return { record: { version: hasLogs ? 1 : NEWEST_FORMAT.version } };
  const text = decodeText(bytes);
  return { record: parseRecord(text, folder.pathOf(FORMAT_FILE)), text };
}

export interface StoredRecord extends FormatRecord {
  /** Git has baselines, and not the record that lies beside them. */
  needsStaging: boolean;
}

/** Like a baseline, the record is read from git's index, and from the disk until it is staged. */
export async function readRecord({ folder, staged }: OpenLogs): Promise<StoredRecord> {
  const file = folder.pathOf(FORMAT_FILE);
  const hasStagedLogs = staged?.logs().some(isLogPath) ?? false;
  const { record, text } = recordOnDisk(folder, hasStagedLogs);
  const inIndex = await staged?.read(FORMAT_FILE, text ?? '');
  if (inIndex === 'conflicted') throw conflictIn(file);
  if (!inIndex) return { ...record, needsStaging: hasStagedLogs && text !== undefined };
  const stagedRecord = parseRecord(inIndex.text, file, ', as staged,');
  return { ...stagedRecord, needsStaging: text !== undefined && record.version !== stagedRecord.version };
}

/** As `readRecord`, but refuses a folder whose upgrade was cut short. Only `upgrade` may work on that. */
export function readUsableRecord(logs: OpenLogs): Promise<StoredRecord> {
  if (!logs.folder.read(UPGRADE_FILE)) return readRecord(logs);
  throw new UserError(
    `An upgrade of the baselines has not finished (see ${logs.folder.pathOf(UPGRADE_FILE)}). ` +
      `Finish it with: ${ownCommand('upgrade')}`,
  );
}
