import { isAdapterLog, logFileOf } from '../../baselines/log-path.js';
import type { Project } from '../../config/load-project.js';
import { countOf } from '../../model/text.js';
import { indent } from '../../reporters/failure-text.js';
import type { Paint } from '../../reporters/paint.js';
import { printableName, printableOutput } from '../../reporters/printable.js';
import { warningLine } from '../../reporters/warning-line.js';
import type { Obstacle } from './obstacles.js';
import type { Upgrade } from './upgrade.js';

const OBSTACLES: Record<Obstacle['kind'], { headline: string; remedy: string }> = {
  'fails-before': {
    headline: 'fails in format 1',
    remedy: 'Every test must pass first, so that no regression becomes a baseline. Mend these, or run and accept them.',
  },
  'fails-after': {
    headline: 'passes in format 1, and fails in format 2',
    remedy: 'Format 2 sees faults that format 1 passes over, such as work that is not awaited. Mend those tests.',
  },
  unsteady: {
    headline: 'gave two different logs in format 2',
    remedy:
      'Format 2 shows values that format 1 hides. Pin those that vary with now or seedCrypto, or hide them with a rule or a serializer, ' +
      'and accept what that changes in format 1.',
  },
};

function blockedLines(obstacles: Obstacle[], paint: Paint): string[] {
  const each = obstacles.map(
    ({ kind, id, detail }) =>
      `${paint.failed('FAIL')}  ${printableName(id)} ${OBSTACLES[kind].headline}\n${indent(printableOutput(detail)).trimEnd()}\n`,
  );
  const remedies = new Set(obstacles.map(({ kind }) => OBSTACLES[kind].remedy));
  return ['', ...each, ...remedies, 'Nothing was changed.'];
}

function whyLeft(logPath: string, obsolete: string[]): string {
  if (obsolete.includes(logPath)) return 'obsolete';
  return isAdapterLog(logPath) ? 'no command after -- ran its test' : 'its test did not run';
}

/** The lines that tell how an upgrade went. */
export function upgradeLines(project: Project, result: Upgrade, paint: Paint): string[] {
  if (result.status === 'current') return ['The baselines are in log format 2 already.'];
  if (result.status === 'blocked') return blockedLines(result.obstacles, paint);

  const { upgraded, rewritten, left, obsolete, originals, warnings, isStaged } = result;
  const fileOf = (logPath: string) => printableName(logFileOf(project, logPath));
  const warn = (text: string) => warningLine(text, paint);
  const leftLines = [
    warn(`${countOf(left.length, 'baseline')} could not be remade, and kept the text of format 1:`),
    ...left.map((logPath) => `        ${fileOf(logPath)} (${whyLeft(logPath, obsolete)})`),
    '      Run upgrade again where those tests run, or prune the logs that have no test.',
  ];
  const review = isStaged ? 'The change is staged. Read it with git diff --cached, and commit it.' : '';
  return [
    ...rewritten.map((logPath) => `${paint.passed('Rewrote')} ${fileOf(logPath)}`),
    ...originals.map((file) => warn(`A working copy was edited by hand. That text is kept as ${fileOf(file)}.`)),
    ...warnings.map(warn),
    ...(left.length > 0 ? leftLines : []),
    `${countOf(upgraded.length, 'baseline')} upgraded to log format 2, ${rewritten.length} with a new text. ${review}`.trimEnd(),
  ];
}
