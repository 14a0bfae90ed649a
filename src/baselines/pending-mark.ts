// Git ignores pending logs, so they outlive a change of branch, and CI hands them over with no other file. Each
// therefore tells its own format: it ends in that many line ends, which every reader of a log takes for one.
import { bundle, filesIn, logIn } from '../log/bundle.js';
import { decodeText } from '../log/decode.js';
import type { FormatVersion } from '../log/log-format.js';

export const markPending = (text: string, version: FormatVersion): string =>
  bundle(logIn(text) + '\n'.repeat(version - 1), filesIn(text));

/** Undefined if there is no such file. */
export function pendingVersionOf(bytes: Buffer | undefined): number | undefined {
  if (!bytes) return undefined;
  const text = decodeText(bytes);
  let count = 1;
  while (text.endsWith('\n'.repeat(count + 1))) count++;
  return count;
}
