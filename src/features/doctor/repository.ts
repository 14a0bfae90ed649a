import { existsSync } from 'node:fs';
import path from 'node:path';
import { repositoryOf } from '../../baselines/baselines-place.js';
import { ENVIRONMENT_FILE } from '../../baselines/environment.js';
import { logFileOf, type LoggedTest } from '../../baselines/log-path.js';
import { FORMAT_FILE } from '../../baselines/logs-folder.js';
import type { Project } from '../../config/load-project.js';
import { detailOf, type Cause, type Finding } from './finding.js';
import { ownCommand } from '../../model/own-command.js';

/** What would keep the baselines of these tests from reaching a teammate as they are. */
export async function checkRepository(project: Project, tests: LoggedTest[]): Promise<Finding[]> {
  const repository = existsSync(project.logsDir) ? await repositoryOf(project) : undefined;
  if (!repository) return [];
  const id = path.posix.dirname(logFileOf(project, 'log'));
  const logPaths = new Set([...tests.map(({ logPath }) => logPath), ENVIRONMENT_FILE, FORMAT_FILE]);
  const list = async (...args: string[]) =>
    (await repository.git([...args, '-z', '--', '.'])).toString().split('\0').filter(Boolean);

  const [ignored, untracked, staged, tracked, autocrlf] = await Promise.all([
    list('ls-files', '--others', '--ignored', '--exclude-standard'),
    list('ls-files', '--others', '--exclude-standard'),
    list('diff', '--cached', '--name-only', '--no-renames', '--relative'),
    list('ls-files', '--eol'),
    repository.git(['config', '--default', 'false', '--get', 'core.autocrlf']),
  ]);
  const converts = /^(?:true|yes|on|1)$/i.test(autocrlf.toString().trim());
  const withCrlf = tracked.flatMap((entry) => {
    const [state = '', file = ''] = entry.split('\t');
    const isPinned = /eol=lf|attr\/-text/.test(state);
    return /i\/(?:crlf|mixed)|eol=crlf/.test(state) || (converts && !isPinned) ? [file] : [];
  });

  function finding(cause: Cause, files: string[], seen: string, remedy: string): Finding[] {
    const lines = files.filter((file) => logPaths.has(file.normalize('NFC'))).map((file) => logFileOf(project, file));
    return lines.length > 0 ? [{ id, cause, detail: detailOf(seen, lines.sort(), remedy) }] : [];
  }

  return [
    ...finding(
      'ignored',
      ignored,
      'Git ignores these logs, so nobody else gets them.',
      'Remove the pattern that git check-ignore -v shows for them.',
    ),
    ...finding(
      'uncommitted',
      [...untracked, ...staged],
      'These baselines are not committed.',
      `Stage them with ${ownCommand('accept')}, and commit.`,
    ),
    ...finding(
      'line-endings',
      withCrlf,
      'Git stores these baselines, or checks them out, with CRLF line ends.',
      `Put the line "* text eol=lf" in ${id}/.gitattributes, and run git add --renormalize on the folder.`,
    ),
  ];
}
