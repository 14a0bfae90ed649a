import type { Command } from 'commander';
import type { Project } from '../config/load-project.js';
import { formatDiff } from '../diff/diff-text.js';
import { differenceOf } from '../diff/difference.js';
import { withoutBanners } from '../diff/without-banners.js';
import { createPaint, type Paint } from '../reporters/paint.js';
import { printableName } from '../reporters/printable.js';
import { announceRerun, describeChoice } from './accept-and-reject.js';
import { Answers } from './answers.js';
import { applyChoice } from './choices.js';
import { addFlags, perform } from './flags.js';
import { INTERRUPTED } from './interrupt.js';
import { listPending, type ListedLog } from './listed-logs.js';
import { say, warn } from './say.js';

const WORDS = ['accept', 'reject', 'skip', 'quit'] as const;

type Word = (typeof WORDS)[number];
type Answer = Word | 'interrupt';

const HEADLINES = { changed: 'differs from its baseline', new: 'is new', unfinished: 'did not finish' };

function show({ id, kind, baseline, text }: ListedLog, position: string, paint: Paint): void {
  const diff = formatDiff(withoutBanners(differenceOf(baseline, text).hunks), { maxLines: Infinity, style: paint });
  say('', `${paint.detail(position)} ${printableName(id)} ${HEADLINES[kind]}`, diff);
}

async function ask({ kind }: ListedLog, answers: Answers<Word>): Promise<Answer> {
  for (;;) {
    process.stdout.write(`${kind === 'unfinished' ? '' : 'a accept · '}r reject · s skip · q quit? `);
    const answer = await answers.next();
    say(answer === 'unknown' ? 'Answer with one of those letters or words.' : answer);
    if (answer !== 'unknown') return answer;
  }
}

/** Shows each pending log and asks what to do with it. Gives the exit code, and leaves standard input paused. */
export async function reviewLogs(project: Project, targets: string[], signal?: AbortSignal): Promise<number> {
  const paint = createPaint(project.options.colors, process.stdout);
  const { logs, notices } = await listPending(project, targets);
  warn(notices, paint);
  if (logs.length === 0) {
    say('Nothing to review.');
    return 0;
  }

  const counts = { accepted: 0, rejected: 0, unfinished: 0, stale: 0, outdated: 0 };
  const answers = new Answers(WORDS, signal);
  let answer: Answer | undefined;
  try {
    for (const [index, log] of logs.entries()) {
      show(log, `[${index + 1}/${logs.length}]`, paint);
      answer = await ask(log, answers);
      if (answer === 'quit' || answer === 'interrupt') break;
      if (answer === 'skip') continue;
      for (const result of await applyChoice(project, [log], answer, { signal, onRerun: announceRerun })) {
        counts[result.result] += 1;
        say(describeChoice(result, paint));
      }
    }
  } finally {
    answers.close();
  }
  const { accepted, rejected, unfinished, stale, outdated } = counts;
  say('', `${accepted} accepted, ${rejected} rejected, ${logs.length - accepted - rejected} left`);
  if (answer === 'interrupt') return INTERRUPTED;
  return unfinished + stale + outdated > 0 ? 1 : 0;
}

export function defineReview(program: Command): void {
  const command = addFlags(program.command('review'), 'accept');
  command
    .description('Accept or reject the pending and new logs one by one')
    .action((targets: string[]) => perform(command, (project, signal) => reviewLogs(project, targets, signal)));
}
