import { setTimeout as sleep } from 'node:timers/promises';
import { baselineOf } from '../../baselines/decision.js';
import { digestOf, readRecord } from '../../baselines/format-record.js';
import { foldPath, isAdapterLog, type LoggedTest } from '../../baselines/log-path.js';
import { stateOf } from '../../baselines/log-states.js';
import { findObsolete } from '../../baselines/obsolete.js';
import { openLogs, type OpenLogs } from '../../baselines/open-logs.js';
import { withBaselines } from '../../baselines/store.js';
import type { Project } from '../../config/load-project.js';
import { sameLog } from '../../diff/compare.js';
import { FORMATS, NEWEST_FORMAT, type LogFormat } from '../../log/log-format.js';
import { logWarnings } from '../../log/log-warnings.js';
import { launchCommand, ownCommand } from '../../model/own-command.js';
import { UserError } from '../../model/user-error.js';
import { findFunctions, selectTests } from '../../run/find-tests.js';
import { readyToReplay } from '../../run/recordings.js';
import { makeAdapterLogs } from './adapter-logs.js';
import { makeLogs, type MadeLogs } from './made-logs.js';
import { leewayAcrossRuns, obstacleAfter, obstacleBefore, type Obstacle } from './obstacles.js';
import { oldBaselinesOf } from './old-baselines.js';
import { carryOut, readPlan, type Done, type Rewrite } from './plan.js';

/** Between the two runs in the new format, so that a time which is given in seconds shows as unsteady. */
const APART_MS = 1000;

export interface Request {
  project: Project;
  /** Runs the tests of other runners. Empty if there are none. */
  command: string[];
  signal: AbortSignal;
  onRun(format: LogFormat): void;
}

export type Upgrade =
  | { status: 'current' }
  | { status: 'blocked'; obstacles: Obstacle[] }
  | ({ status: 'done'; obsolete: string[]; warnings: string[] } & Done);

interface Round {
  logs: MadeLogs;
  obstacles: Obstacle[];
}

async function runRound(request: Request, tests: LoggedTest[], format: LogFormat): Promise<Round> {
  const { project, command, signal } = request;
  request.onRun(format);
  const own = await makeLogs(project, tests, format, signal);
  const { logs, failure } = await makeAdapterLogs(project, command, format, signal);
  const kind = format === NEWEST_FORMAT ? 'fails-after' : 'fails-before';
  const obstacles: Obstacle[] = failure === undefined ? [] : [{ kind, id: command.join(' '), detail: failure }];
  return { logs: new Map([...own, ...logs]), obstacles };
}

/**
 * Runs the tests three times: in the new format, in format 1, where they must pass, and in the new format again, where
 * they must give the same logs. In this order, an edit that is made meanwhile cannot get into the baselines unseen.
 */
async function remake(request: Request, logs: OpenLogs, tests: LoggedTest[], isOld: (logPath: string) => boolean) {
  const { options } = request.project;
  const first = await runRound(request, tests, NEWEST_FORMAT);
  const firstEnded = performance.now();
  const check = await runRound(request, tests, FORMATS[1]);
  const remade = { obstacles: check.obstacles, rewrites: [] as Rewrite[], warnings: [] as string[] };
  const passed: { logPath: string; id: string; baseline?: string }[] = [];
  for (const [logPath, made] of check.logs) {
    if (!isOld(logPath)) continue;
    const state = await stateOf(logs, logPath, made.log);
    const obstacle = obstacleBefore(state, made, options);
    const baseline = baselineOf(state);
    if (obstacle) remade.obstacles.push(obstacle);
    else passed.push({ logPath, id: made.id, baseline: 'text' in baseline ? baseline.text : undefined });
  }
  if (remade.obstacles.length > 0) return remade;

  await sleep(Math.max(0, firstEnded + APART_MS - performance.now()), undefined, { signal: request.signal });
  const second = await runRound(request, tests, NEWEST_FORMAT);
  remade.obstacles.push(...(first.obstacles.length > 0 ? first : second).obstacles);
  for (const { logPath, id, baseline } of passed) {
    const made = second.logs.get(logPath);
    const obstacle = obstacleAfter(id, [first.logs.get(logPath), made], options);
    if (obstacle) remade.obstacles.push(obstacle);
    if (!made || baseline === undefined) continue;
    // A baseline that still passes is kept, or numbers would creep within their tolerance.
    const text = sameLog(baseline, made.log, leewayAcrossRuns(options, made)) ? baseline : made.log;
    remade.rewrites.push({ logPath, before: digestOf(baseline), text });
    const how = { format: NEWEST_FORMAT, isAccepted: text === baseline, strict: false };
    remade.warnings.push(...made.warnings, ...logWarnings(id, made, how));
  }
  return remade;
}

async function upgradeLogs(request: Request, logs: OpenLogs): Promise<Upgrade> {
  const { project, command, signal } = request;
  const record = await readRecord(logs);
  const unfinished = readPlan(logs);
  if (unfinished) return { status: 'done', obsolete: [], warnings: [], ...(await carryOut(logs, unfinished)) };
  const old = await oldBaselinesOf(logs, record);
  const isWhole = record.version === 1;
  if (!isWhole && old.size === 0) return { status: 'current' };

  const { found: discovery, tests, problems } = selectTests(project, await findFunctions(project), []);
  if (problems.length > 0) {
    const obstacles = problems.map(({ file, line, message }): Obstacle => ({
      kind: 'fails-before',
      id: `${file}:${line}`,
      detail: message,
    }));
    return { status: 'blocked', obstacles };
  }
  const obsolete = findObsolete(project.root, discovery, logs.folder, logs.staged);
  const ofAdapter = [...old.keys()].find((logPath) => isAdapterLog(logPath) && !obsolete.includes(logPath));
  if (isWhole && ofAdapter !== undefined && command.length === 0) {
    throw new UserError(
      `Some baselines, such as ${ofAdapter}, are made by tests of another runner. Give the command that runs them ` +
        `all, as in: ${ownCommand('upgrade')} -- ${launchCommand('vitest run')}`,
    );
  }

  const isOld = (logPath: string) => isWhole || old.has(logPath);
  const wanted = tests.filter((test) => isOld(test.logPath));
  const chosen = await withBaselines(project, (baselines) => readyToReplay(project, baselines, wanted));
  const { obstacles, rewrites, warnings } = await remake(request, logs, chosen, isOld);
  signal.throwIfAborted();
  if (obstacles.length > 0) return { status: 'blocked', obstacles };

  const remade = new Set(rewrites.map(({ logPath }) => foldPath(logPath)));
  const rest = [...old].filter(([logPath]) => obsolete.includes(logPath) || !remade.has(foldPath(logPath)));
  const left = Object.fromEntries(rest.map(([logPath, text]) => [logPath, digestOf(text)]));
  const done = await carryOut(logs, { version: NEWEST_FORMAT.version, rewrites, left });
  return { status: 'done', obsolete, warnings: [...new Set(warnings)], ...done };
}

/** Remakes in the newest format the baselines whose tests pass in format 1. If one does not, it changes nothing. */
export async function upgradeBaselines(request: Request): Promise<Upgrade> {
  const logs = await openLogs(request.project);
  try {
    return await upgradeLogs(request, logs);
  } finally {
    await logs.staged?.close();
  }
}
