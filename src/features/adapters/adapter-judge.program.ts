// A program of its own, which Node itself loads: out of reach of the host's module mocks, transforms and sandbox.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeFolderScript } from '../../baselines/folder-script.js';
import { adapterLogPathOf, foldPath } from '../../baselines/log-path.js';
import { LogsFolder } from '../../baselines/logs-folder.js';
import { openBaselines, type Baselines, type Settled, type Verdict } from '../../baselines/store.js';
import { loadProject, type Project } from '../../config/load-project.js';
import { findRoot } from '../../config/project-root.js';
import { loadRules } from '../../config/rule-list.js';
import { checkoutOf } from '../../execution/circumstances.js';
import { pathWithin, realPathOf } from '../../git/locate.js';
import { printable } from '../../reporters/printable.js';
import { logFileOf } from '../../run/find-tests.js';
import { observe, prepareObserver } from '../../runtime/observer.js';
import { describeChangedSamples } from '../../diff/changed-samples.js';
import { runSince } from '../../log/circumstances.js';
import { formatDiff } from '../../diff/diff-text.js';
import { differenceOf } from '../../diff/difference.js';
import { makeLog } from '../../log/log-file.js';
import { rulesOffWhenPinned } from '../../log/log-format.js';
import { logWarnings } from '../../log/log-warnings.js';
import { placesOf } from '../../log/places.js';
import { unsteadyHint } from '../../diff/unsteady-hint.js';
import { messageOf, UserError } from '../../model/user-error.js';
import type { Judge } from './protocol.js';

/** Each round waits for a while itself. */
const LOCK_ROUNDS = 10;

// One record for the host's whole process, since its hooks start servers outside any test.
prepareObserver();
const observed = observe();
const startedAt = performance.timeOrigin;

/** Starts from the test file, so that the folder from which the host was started has no say. */
function projectOf(testFile: string): Promise<Project> {
  const root = findRoot(path.dirname(testFile));
  const { DIFFLOGTEST_ROOT, DIFFLOGTEST_CONFIG } = process.env;
  const isSettled = Boolean(DIFFLOGTEST_ROOT) || Boolean(DIFFLOGTEST_CONFIG) || root === findRoot(process.cwd());
  return loadProject({ place: 'constructor', folder: root, values: isSettled ? {} : { root } });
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
async function acceptInTurn(baselines: Baselines, logPath: string): Promise<Settled | undefined> {
  for (let round = 1; ; round++) {
    try {
      return (await baselines.accept([logPath]))[0];
    } catch (error) {
      if (round === LOCK_ROUNDS || !messageOf(error).includes('index.lock')) throw error;
    }
  }
}

function describeFailure({ options }: Project, { reason, baseline = '' }: Verdict, log: string, logFile: string) {
  if (reason === 'conflict') return `${logFile} has a merge conflict. Resolve it, and stage the file with git add.`;
  const advice = 'To accept it, run this test with DIFFLOGTEST_UPDATE=1, or choose with: npx run-unittests review';
  if (reason === 'missing') return `There is no accepted baseline ${logFile}. The log is in ${logFile}.new\n${advice}`;
  const { hunks, numbers } = differenceOf(baseline, log, options);
  const details = options.diff ? [describeChangedSamples(baseline, log, hunks), numbers, formatDiff(hunks)] : [];
  return [`The log differs from ${logFile}`, ...details, unsteadyHint(hunks), advice].filter(Boolean).join('\n');
}

/** Reads the config and git's index, once for all the tests of a file. */
export async function openJudge(givenFile: string, runsFolders: boolean): Promise<Judge> {
  const testFile = realPathOf(givenFile);
  const project = await projectOf(testFile);
  const { root, options } = project;
  const file = pathWithin(root, testFile);
  if (!file) throw new UserError(`The test file ${testFile} is outside the project ${root}. Correct the root option.`);
  const baselines = await openBaselines(project);
  const { format } = baselines;
  const isClockHeld = options.now !== false;
  const rules = (await loadRules(project, format))({ keep: rulesOffWhenPinned(format, { isClockHeld }) });
  const how = { rules, places: placesOf(root), converters: options.converters };
  const checkout = checkoutOf(root)(file);
  const folder = new LogsFolder(project.logsDir);
  const isUpdate = !/^(|0|false)$/i.test(process.env.DIFFLOGTEST_UPDATE ?? '');

  const judge: Judge['judge'] = async (title, { entries, ending, notes, warnings }, mayAccept) => {
    const logPath = adapterLogPathOf(file, title);
    const logFile = logFileOf(project, logPath);
    const id = `${file}:${title}`;
    const finished = ending.type === 'output';
    const text = finished ? ending.text : [ending.text, ...projectFrames(ending.stack, root)].join('\n');
    const run = { ...observed, ...checkout, isClockHeld, isDuringRun: runSince(startedAt) };
    const made = makeLog({ entries, ending: ending.type, text }, format.rulesKnowTheRun ? { ...how, run } : how);
    const { log, rulesUsed } = made;
    if (runsFolders) writeFolderScript(folder, logPath);
    if (notes) baselines.writeNotes(logPath, notes);
    const verdict = await baselines.judge(logPath, { log, finished }, { ...options, ...made.replaced });
    const isStaged = verdict.status === 'passed' && verdict.source === 'index';
    const { strict } = options;
    const isAccepted = strict ? isStaged : verdict.status === 'passed';
    const ofTest = [
      ...warnings.map((warning) => `${id} ${warning}`),
      ...logWarnings(id, made, { format, isAccepted, strict }),
    ];
    if (strict && finished && ofTest.length > 0) return { failure: printable(ofTest.join('\n')), remarks: [] };
    const isUpForUpdate = isUpdate && finished && !isStaged;
    const accepted = isUpForUpdate && mayAccept ? await acceptInTurn(baselines, logPath) : undefined;

    const original = verdict.keptOriginal ?? accepted?.keptOriginal;
    const cautions = [
      ...baselines.notices.splice(0),
      ...ofTest,
      original && `${logFile} was edited by hand. That text is kept as ${logFileOf(project, original)}.`,
      isUpForUpdate && !mayAccept && `${logFile} was not accepted, because its test has failed. Mend that first.`,
    ];
    const remarks = cautions.flatMap((caution) => (caution ? [`WARN  ${caution}`] : []));
    const changedBy = rulesUsed.length > 0 ? ` (changed by the rules ${rulesUsed.join(', ')})` : '';
    if (accepted) remarks.push(`Accepted ${logFile}${changedBy}`);
    else if (verdict.status === 'new') remarks.push(`NEW   ${logFile}${changedBy}`);
    const hasFailed = finished && verdict.status === 'failed' && !accepted;
    return {
      failure: hasFailed ? printable(describeFailure(project, verdict, log, logFile)) : undefined,
      remarks: remarks.map(printable),
    };
  };

  let turn: Promise<unknown> = Promise.resolve();
  return {
    settings: { ...options, format },
    keyOf: (title) => foldPath(adapterLogPathOf(file, title)),
    judge(...args) {
      // No host tells of a file's end, so git may not outlive a verdict.
      const judgement = turn.then(() => judge(...args)).finally(() => baselines.close());
      turn = Promise.allSettled([judgement]);
      return judgement;
    },
  };
}
