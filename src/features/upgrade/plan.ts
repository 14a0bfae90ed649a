// An upgrade is written down whole, in one file, before the first baseline changes. Carrying it out can be repeated.
import * as v from 'valibot';
import { baselineOf, isEditedByHand } from '../../baselines/decision.js';
import { folderScriptsOf } from '../../baselines/folder-script.js';
import { digestOf, DIGESTS, recordText, UPGRADE_FILE } from '../../baselines/format-record.js';
import { isLogPath } from '../../baselines/log-path.js';
import { stateOf } from '../../baselines/log-states.js';
import { FORMAT_FILE, IGNORE_FILE, PENDING, SUPERSEDED } from '../../baselines/logs-folder.js';
import type { OpenLogs } from '../../baselines/open-logs.js';
import { jsonOf } from '../../log/decode.js';
import { NEWEST_FORMAT } from '../../log/log-format.js';
import { ownCommand } from '../../model/own-command.js';
import { isUserError, UserError } from '../../model/user-error.js';

const isInside = (logPath: string) => isLogPath(logPath) && !/(^|\/)\.|\\/.test(logPath);

const PLAN = v.object({
  version: v.literal(Number(NEWEST_FORMAT.version)),
  /** `before` is the digest of the baseline that the test passed against. */
  rewrites: v.array(v.object({ logPath: v.pipe(v.string(), v.check(isInside)), before: v.string(), text: v.string() })),
  /** The baselines that stay in format 1. */
  left: DIGESTS,
});

export type Plan = v.InferOutput<typeof PLAN>;
export type Rewrite = Plan['rewrites'][number];

export interface Done {
  /** Log paths, like the two below. */
  upgraded: string[];
  rewritten: string[];
  left: string[];
  /** The files that keep working copies which were edited by hand. */
  originals: string[];
  isStaged: boolean;
}

/** The plan of an upgrade that was cut short, if there is one. */
export function readPlan({ folder }: OpenLogs): Plan | undefined {
  const text = folder.readText(UPGRADE_FILE);
  if (text === undefined) return undefined;
  const json = jsonOf(text);
  if (v.is(PLAN, json)) return json;
  throw new UserError(
    `${folder.pathOf(UPGRADE_FILE)} is damaged, or another version of difflogtest wrote it. ` +
      'Delete it, restore the logs folder from git, and upgrade again.',
  );
}

async function write(logs: OpenLogs, plan: Plan): Promise<Done> {
  const { folder, staged } = logs;
  const left = { ...plan.left };
  const done: Done = { upgraded: [], rewritten: [], left: [], originals: [], isStaged: staged !== undefined };
  const unstaged: string[] = [];
  await staged?.refresh();
  for (const { logPath, before, text } of plan.rewrites) {
    const state = await stateOf(logs, logPath, text);
    const baseline = baselineOf(state);
    const present = 'text' in baseline ? baseline.text : state.workingCopy;
    // A baseline that was deleted or replaced since its test passed is no longer vouched for.
    if (present === undefined) continue;
    if (present !== text && digestOf(present) !== before) {
      left[logPath] = digestOf(present);
      continue;
    }
    done.upgraded.push(logPath);
    if (digestOf(text) !== before) done.rewritten.push(logPath);
    if (baseline.source === 'index' && present === text) continue;
    if (state.workingCopy !== text) {
      if (isEditedByHand(state)) done.originals.push(folder.keepOriginal(logPath) ?? logPath);
      folder.write(logPath, text);
    }
    for (const suffix of [SUPERSEDED, PENDING]) folder.remove(logPath + suffix);
    unstaged.push(logPath);
  }
  done.left = Object.keys(left).sort();
  const format1 = done.left.length > 0 ? left : undefined;
  folder.write(FORMAT_FILE, recordText({ version: NEWEST_FORMAT.version, format1 }));
  const ignoreFile = folder.read(IGNORE_FILE) && !staged?.has(IGNORE_FILE) ? [IGNORE_FILE] : [];
  await staged?.stage([...unstaged, ...folderScriptsOf(folder, unstaged), ...ignoreFile, FORMAT_FILE]);
  return done;
}

export async function carryOut(logs: OpenLogs, plan: Plan): Promise<Done> {
  logs.folder.write(UPGRADE_FILE, `${JSON.stringify(plan)}\n`);
  try {
    const done = await write(logs, plan);
    logs.folder.remove(UPGRADE_FILE);
    return done;
  } catch (error) {
    if (!isUserError(error)) throw error;
    throw new UserError(`${error.message}\nNothing is lost. Finish the upgrade with: ${ownCommand('upgrade')}`);
  }
}
