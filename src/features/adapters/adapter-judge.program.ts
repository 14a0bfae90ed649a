// A program of its own, which Node itself loads: out of reach of the host's module mocks, transforms and sandbox.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeFolderScript } from '../../baselines/folder-script.js';
import { adapterLogPathOf, foldPath, type LoggedTest } from '../../baselines/log-path.js';
import { LogsFolder } from '../../baselines/logs-folder.js';
import type { HandledLog } from '../../baselines/pending-logs.js';
import { openBaselines, type Baselines } from '../../baselines/store.js';
import { isIndexLocked } from '../../git/index-entries.js';
import { pathWithin, realPathOf } from '../../model/paths.js';
import type { Options } from '../../options/types.js';
import { loadProject, type Project } from '../../config/load-project.js';
import { findRoot } from '../../config/project-root.js';
import { checkText } from '../../config/layer.js';
import { loadRules } from '../../config/rule-list.js';
import { observe, prepareObserver } from '../../controls/observer.js';
import { formatDiff } from '../../diff/diff-text.js';
import { withoutBanners } from '../../diff/without-banners.js';
import { checkoutOf } from '../../execution/circumstances.js';
import { runSince } from '../../log/circumstances.js';
import { makeLog } from '../../log/log-file.js';
import { rulesOffWhenPinned, type LogFormat } from '../../log/log-format.js';
import { placesOf } from '../../log/places.js';
import { ownCommand } from '../../model/own-command.js';
import type { Ran } from '../../model/outcome.js';
import { UserError } from '../../model/user-error.js';
import type { Verdict } from '../../model/verdict.js';
import { printable } from '../../reporters/printable.js';
import { judge } from '../../run/judge.js';
import { editedByHand, LOGGED } from '../../run/logged-kind.js';
import { Origins } from '../../run/origins.js';
import type { Collected, Judge, Judgement } from './protocol.js';

/** How often to try staging while git's index is locked. Each try waits for the lock for a while. */
const LOCK_ROUNDS = 10;

// One record for the host's whole process, since its hooks start servers outside any test.
prepareObserver();
const observed = observe();
const startedAt = performance.timeOrigin;

/** Starts from the test file, so that the folder from which the host was started has no say. */
function projectOf(testFile: string): Promise<Project> {
  const root = findRoot(path.dirname(testFile));
  const { DIFFLOGTEST_ROOT, DIFFLOGTEST_CONFIG } = process.env;
  const isGiven = Boolean(DIFFLOGTEST_ROOT) || Boolean(DIFFLOGTEST_CONFIG) || root === findRoot(process.cwd());
  return loadProject({ place: 'constructor', folder: root, values: isGiven ? {} : { root } });
}

function projectFrames(stack: string, root: string): string[] {
  const prefix = root + path.sep;
  return stack
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && !/[\\/]node_modules[\\/]/.test(line))
    .map((line) => line.replace(/file:\/\/\/\S+(?=:\d+:\d+)/, (url) => fileURLToPath(url)))
    .filter((line) => line.includes(prefix))
    .map((line) => line.replace(prefix, '').replaceAll(path.sep, '/'));
}

/** The host's other workers stage their logs at the same time, and git lets only one do so. */
async function acceptInTurn(baselines: Baselines, logPath: string): Promise<HandledLog | undefined> {
  for (let round = 1; ; round++) {
    try {
      return (await baselines.pending.accept([logPath]))[0];
    } catch (error) {
      if (round === LOCK_ROUNDS || !isIndexLocked(error)) throw error;
    }
  }
}

/** The message with which the host's test fails. */
function failureOf({ entry: { reason, error, logFile }, hunks = [] }: Verdict, { diff }: Options): string {
  if (reason === 'warning') return error ?? '';
  if (reason === 'conflict') return `${logFile} has a merge conflict. ${error ?? ''}`;
  const advice = `To accept it, run this test with DIFFLOGTEST_UPDATE=1, or choose with: ${ownCommand('review')}`;
  if (reason === 'missing') return `There is no accepted baseline ${logFile}. The log is in ${logFile}.new\n${advice}`;
  return [`The log differs from ${logFile}`, diff && formatDiff(withoutBanners(hunks)), error, advice]
    .filter(Boolean)
    .join('\n');
}

/** For a test that is expected to fail: its log is known to be wrong, and so is kept nowhere. */
async function compareOnly(test: LoggedTest, outcome: Ran, project: Project, baselines: Baselines): Promise<Judgement> {
  const { entry, hunks } = await judge(
    LOGGED,
    test,
    { ...outcome, files: undefined },
    {
      project: { ...project, options: { ...project.options, update: false, ci: true } },
      baselines: () => Promise.resolve(baselines),
      isReadOnly: true,
    },
  );
  if (outcome.status !== 'finished' || entry.status !== 'failed') return { remarks: [] };
  if (entry.reason === 'missing') {
    const failure = printable(
      `There is no baseline ${entry.logFile}, and a test that is expected to fail writes none.`,
    );
    return { failure, remarks: [`WARN  ${failure}`] };
  }
  const lines = [`The log differs from ${entry.logFile}`, hunks && formatDiff(hunks), entry.error];
  return { failure: printable(lines.filter(Boolean).join('\n')), remarks: [] };
}

/** The host's command line has no place for `--update`, so here a variable stands for it. */
const wantsUpdate = () => checkText('update', process.env.DIFFLOGTEST_UPDATE || false, 'DIFFLOGTEST_UPDATE') === true;

/** Gives the function that applies the rules to what a call of `regtest` has collected. */
async function outcomeMaker(project: Project, file: string, format: LogFormat) {
  const { root, options } = project;
  const isClockHeld = options.now !== false;
  const rules = (await loadRules(project))({ keep: rulesOffWhenPinned(format, { isClockHeld }) }, format);
  const how = { rules, places: placesOf(root), converters: options.converters };
  const checkout = checkoutOf(root)(file);

  return (id: string, { entries, ending, files, attachments, warnings }: Collected): Ran => {
    const common = { durationMs: 0, console: '', files, warnings: warnings.map((warning) => `${id} ${warning}`) };
    const run = format.rulesKnowTheRun
      ? { ...observed, ...checkout, isClockHeld, isDuringRun: runSince(startedAt) }
      : undefined;
    const logOf = (text: string) => makeLog({ entries, ending: ending.type, text, attachments }, { ...how, run });
    if (ending.type === 'output') return { ...common, status: 'finished', ...logOf(ending.text) };
    const error = [ending.text, ...projectFrames(ending.stack, root)].join('\n');
    return { ...common, status: 'unfinished', log: logOf(error).log, reason: 'threw', error };
  };
}

/** Reads the config and git's index, once for all the tests of a file. */
export async function openJudge(givenFile: string, runsFolders: boolean): Promise<Judge> {
  const testFile = realPathOf(givenFile);
  const project = await projectOf(testFile);
  const { root, options } = project;
  const file = pathWithin(root, testFile);
  if (!file) throw new UserError(`The test file ${testFile} is outside the project ${root}. Correct the root option.`);
  const isUpdate = wantsUpdate();
  const baselines = await openBaselines(project);
  const outcomeOf = await outcomeMaker(project, file, baselines.format);

  const judgeLog: Judge['judge'] = async (title, collected, may) => {
    const logPath = adapterLogPathOf(file, title);
    const test: LoggedTest = { kind: 'test', id: `${file}:${title}`, file, name: title, line: 1, endLine: 1, logPath };
    const outcome = outcomeOf(test.id, collected);
    if (may === 'compare') return compareOnly(test, outcome, project, baselines);
    const mayAccept = may === 'accept';
    if (runsFolders) writeFolderScript(new LogsFolder(project.logsDir), logPath);
    const update = isUpdate && mayAccept;
    const context = {
      project: { ...project, options: { ...options, update } },
      baselines: () => Promise.resolve(baselines),
    };
    const verdict = await judge(LOGGED, test, outcome, context);
    const { status, logFile } = verdict.entry;
    const accepted = update && verdict.isUnstaged ? await acceptInTurn(baselines, logPath) : undefined;

    const hasFailed = outcome.status === 'finished' && status === 'failed';
    if (hasFailed) new Origins(project).note(logPath, outcome.log);
    const cautions = [
      ...baselines.notices.splice(0),
      ...verdict.warnings,
      accepted?.keptOriginal && editedByHand(project, logPath, accepted.keptOriginal),
      isUpdate &&
        !mayAccept &&
        (hasFailed || verdict.isUnstaged) &&
        `${logFile} was not accepted, because its test has failed. Mend that first.`,
    ];
    const remarks = cautions.flatMap((caution) => (caution ? [`WARN  ${caution}`] : []));
    const rulesUsed = outcome.status === 'finished' ? outcome.rulesUsed : [];
    const changedBy = rulesUsed.length > 0 ? ` (changed by the rules ${rulesUsed.join(', ')})` : '';
    if (accepted ?? status === 'new') remarks.push(`${accepted ? 'Accepted' : 'NEW  '} ${logFile}${changedBy}`);
    return { failure: hasFailed ? printable(failureOf(verdict, options)) : undefined, remarks: remarks.map(printable) };
  };

  let turn: Promise<unknown> = Promise.resolve();
  return {
    settings: { ...options, format: baselines.format },
    keyOf: (title) => foldPath(adapterLogPathOf(file, title)),
    judge(...args) {
      // No host tells of a file's end, so git may not outlive a verdict.
      const judgement = turn.then(() => judgeLog(...args)).finally(() => baselines.close());
      turn = Promise.allSettled([judgement]);
      return judgement;
    },
  };
}
