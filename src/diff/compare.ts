import { filesIn, hasFiles, logIn } from '../log/bundle.js';
import { sameText, type Leeway } from './compare-text.js';
import { differenceOfFiles } from './file-formats.js';

export type { Leeway };

/** Whether a log and its files pass against their baseline. */
export function sameLog(stored: string, log: string, leeway: Leeway): boolean {
  if (stored === log) return true;
  if (!sameText(logIn(stored), logIn(log), leeway)) return false;
  if (!hasFiles(stored) && !hasFiles(log)) return true;
  const [before, after] = [filesIn(stored), filesIn(log)];
  return (
    before.size === after.size &&
    [...after].every(([name, bytes]) => {
      const old = before.get(name);
      return old !== undefined && !differenceOfFiles(name, old, bytes, leeway);
    })
  );
}
