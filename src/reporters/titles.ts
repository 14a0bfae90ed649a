// How messages name a test.
import type { TestReport } from '../model/report.js';

export const SHORT_ID_LENGTH = 8;

type Named = Pick<TestReport, 'id' | 'file' | 'name' | 'line' | 'call'>;

/** A recorded call's short id, name and call. Its id is `<file>:<uuid>`. */
export function callLabel({ id, file, name, call = '' }: Named, gap = ' '): string {
  return [id.slice(file.length + 1).slice(0, SHORT_ID_LENGTH), name, call].join(gap);
}

/** What a person knows an entry by. A recorded call's id alone says nothing. */
export function titleOf(test: Named): string {
  return test.call === undefined ? test.id : `${test.file}:${test.line} ${callLabel(test)}`;
}
