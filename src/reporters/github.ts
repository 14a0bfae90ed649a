import path from 'node:path';
import { findWorkTree } from '../git/locate.js';
import { spellOut } from '../log/escape.js';
import { pathWithin, realPathOf } from '../model/paths.js';
import { obsoleteAdvice } from './closing-text.js';
import { environmentNotes } from './environment-text.js';
import type { Reporter } from '../model/events.js';
import { titleOf } from './titles.js';
import { detailsOf, headline } from './failure-text.js';
import type { Output } from './output.js';
import { printable, printableName } from './printable.js';

const MESSAGE_LENGTH = 4000;

/** The runner obeys `::` at the start of a line, even an indented one, and the older `##[` anywhere. */
function defuse(text: string): string {
  return text.replace(/^((?:[^\S\r\n]|\x85)*):(?=:)/gm, `$1${spellOut(':')}`).replace(/#(?=#\[)/g, spellOut);
}

/** An output on which no text can form a workflow command, even over several writes. */
export function withoutCommands(output: Output): Output {
  let unfinished = '';
  return {
    ...output,
    write(text) {
      const end = text.lastIndexOf('\n') + 1;
      if (end > 0) output.write(defuse(unfinished + text.slice(0, end)));
      unfinished = end > 0 ? text.slice(end) : unfinished + text;
    },
    close(complete) {
      output.write(defuse(unfinished));
      unfinished = '';
      output.close(complete);
    },
  };
}

function command(
  level: 'error' | 'warning' | 'notice',
  properties: Record<string, string | number>,
  message: string,
): string {
  const pairs = Object.entries(properties).map(
    ([key, value]) => `${key}=${defuse(printableName(String(value))).replace(/[%:,]/g, encodeURIComponent)}`,
  );
  const cut = message.length > MESSAGE_LENGTH ? `${message.slice(0, MESSAGE_LENGTH)}\n…` : message;
  // The runner prints the decoded message to the job's log.
  return `::${level} ${pairs.join(',')}::${defuse(printable(cut)).replace(/[%\n]/g, encodeURIComponent)}\n`;
}

/** A checkout made without git has no `.git` to go by. */
function repositoryTop(root: string): string {
  const workspace = realPathOf(process.env.GITHUB_WORKSPACE ?? root);
  return findWorkTree(root)?.top ?? (pathWithin(workspace, root) === undefined ? root : workspace);
}

export function githubReporter(output: Output, root: string): Reporter {
  const prefix = pathWithin(repositoryTop(root), root) ?? '';
  const fromTop = (file: string) => path.posix.join(prefix, file);
  return (event) => {
    if (event.type !== 'end') return;
    const { tests, obsolete, warnings, environment } = event.report;
    for (const test of tests.filter(({ status }) => status === 'failed')) {
      const message = `${printableName(`${titleOf(test)} ${headline(test)}`)}\n${detailsOf(test)}`.trimEnd();
      output.write(command('error', { file: fromTop(test.file), line: test.line, title: titleOf(test) }, message));
    }
    for (const file of obsolete) {
      const properties = { file: fromTop(file), title: 'Obsolete log' };
      const message = `${printableName(file)} has no test. ${obsoleteAdvice(event)}`;
      output.write(command(event.obsoleteFails ? 'error' : 'warning', properties, message));
    }
    for (const warning of warnings) output.write(command('warning', { title: 'difflogtest' }, warning));
    for (const note of environmentNotes(environment)) output.write(command('notice', { title: 'Environment' }, note));
    output.close(true);
  };
}
