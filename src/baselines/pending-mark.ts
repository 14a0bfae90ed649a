// Git ignores pending logs, so they outlive a change of branch, and CI hands them over with no other file. Each
// therefore tells its own format: it ends in that many line ends, which every reader of a log takes for one.
import { decodeText } from '../log/decode.js';
import type { FormatVersion } from '../log/log-format.js';

export const markPending = (log: string, version: FormatVersion): string => log + '\n'.repeat(version - 1);

/** Undefined if there is no such file. */
export function pendingVersionOf(bytes: Buffer | undefined): number | undefined {
  if (!bytes) return undefined;
  const text = decodeText(bytes);
  let count = 1;
  while (text.endsWith('\n'.repeat(count + 1))) count++;
  return count;
}
