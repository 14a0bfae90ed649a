import { logFileOf, type LoggedTest } from '../baselines/log-path.js';
import type { Project } from '../config/load-project.js';
import { describeChangedSamples } from '../diff/changed-samples.js';
import type { Leeway } from '../diff/compare.js';
import { differenceOf } from '../diff/difference.js';
import { unsteadyHint } from '../diff/unsteady-hint.js';
import { logIn } from '../log/bundle.js';
import { logWarnings } from '../log/log-warnings.js';
import type { Outcome } from '../model/outcome.js';
import type { Kind } from './feature.js';
import { secretVariableWarnings } from './secret-variables.js';

const conflictAdvice = (hasIndex: boolean): string =>
  `Resolve the conflict in that file, ${hasIndex ? 'stage it with git add, ' : ''}and run the test again.`;

/** What a log may differ in from its baseline. */
export function leewayOf({ tolerance, ignoreLineEndings }: Leeway, outcome: Outcome): Leeway {
  const { replaced, byteFiles } = outcome.status === 'finished' ? outcome : {};
  return { tolerance: outcome.tolerance ?? tolerance, ignoreLineEndings, ofThisRun: replaced?.ofThisRun, byteFiles };
}

export const editedByHand = (project: Project, logPath: string, original: string): string =>
  `${logFileOf(project, logPath)} was edited by hand. That text is kept as ${logFileOf(project, original)}.`;

const renamedFrom = (project: Project, logPath: string): string =>
  `This test has no baseline, and looks like ${logFileOf(project, logPath)} renamed or moved, so the diff is from that log.\n` +
  'If the change is right, or this is another test, accept it and prune the old log.';

/** Tests whose baselines are in the logs folder: registered functions, and the logs of other runners' tests. */
export const LOGGED: Kind<LoggedTest> = {
  name: 'test',
  async compare({ id, logPath }, outcome, context) {
    const { project } = context;
    const { ci, strict } = project.options;
    const baselines = await context.baselines();
    const leeway = leewayOf(project.options, outcome);
    const { log } = outcome;
    const finished = outcome.status === 'finished';
    const former = finished ? context.changedFrom?.(logPath) : undefined;
    // As under `ci`, the log must not become a baseline by being written.
    const judged = await baselines.judge(
      logPath,
      { log, finished },
      { ci: ci || former !== undefined, isReadOnly: context.isReadOnly, ...leeway },
    );
    const { source, keptOriginal } = judged;
    const {
      status,
      reason,
      baseline = '',
    } = former ? ({ status: 'failed', reason: 'differs', baseline: former.text } as const) : judged;
    const warnings = keptOriginal ? [editedByHand(project, logPath, keptOriginal)] : [];
    if (!finished) return { status, warnings };

    const { format } = baselines;
    const isAccepted = status === 'passed' && !(strict && source === 'disk');
    warnings.push(...logWarnings(id, outcome, { format, isAccepted, strict }));
    if (format.rulesKnowTheRun && (strict || !isAccepted)) warnings.push(...secretVariableWarnings(id, outcome.log));
    const isFirstLog = source === 'none';
    if (status !== 'failed') return { status, warnings, isFirstLog, isUnstaged: source !== 'index' };

    const failure = { status, reason, warnings, isFirstLog, isAcceptable: true };
    if (reason !== 'differs')
      return { ...failure, error: reason === 'conflict' ? conflictAdvice(baselines.hasIndex) : undefined };
    const { hunks, numbers } = differenceOf(baseline, log, leeway);
    const unsteady = format.rulesKnowTheRun && unsteadyHint(hunks, outcome.usedCrypto);
    const remarks = [
      former && renamedFrom(project, former.logPath),
      describeChangedSamples(
        logIn(baseline),
        logIn(log),
        hunks.filter(({ file }) => !file),
      ),
      numbers,
      unsteady,
    ].filter(Boolean);
    return { ...failure, hunks, error: remarks.join('\n') || undefined };
  },
};
