// Turns two logs that differ, with their files, into the hunks and remarks that a failure shows.
import { filesIn, logIn } from '../log/bundle.js';
import type { FileChange, Hunk } from '../model/verdict.js';
import type { Leeway } from './compare.js';
import { diffLogs } from './diff.js';
import { describeFile, differenceOfFiles, imageTypeOf, linesOf } from './file-formats.js';
import { textDifferenceOf } from './text-difference.js';

const NO_LINES: Hunk = { oldStart: 1, oldLines: 0, newStart: 1, newLines: 0, lines: [] };

function hunksOfFile(name: string, before: Buffer | undefined, after: Buffer | undefined, leeway: Leeway): Hunk[] {
  const labelled = (summary: string, hunks: Hunk[] = []) => {
    const image = before && imageTypeOf(name, before) ? before.toString('base64') : undefined;
    const file: FileChange = { name, summary, image };
    return (hunks.length > 0 ? hunks : [NO_LINES]).map((hunk) => ({ ...hunk, file }));
  };
  if (!after) return before ? labelled(`is missing (${describeFile(before)})`) : [];
  if (!before) return labelled(`is new (${describeFile(after)})`, diffLogs('', linesOf(after) ?? ''));
  const difference = differenceOfFiles(name, before, after, leeway);
  return difference ? labelled(difference.summary, difference.hunks?.()) : [];
}

/** How a failed log and its files differ from their baseline, leaving out what would pass. */
export function differenceOf(baseline: string, log: string, leeway: Leeway = {}): { hunks: Hunk[]; numbers?: string } {
  const ofLog = textDifferenceOf(logIn(baseline), logIn(log), leeway);
  const [before, after] = [filesIn(baseline), filesIn(log)];
  const names = [...new Set([...before.keys(), ...after.keys()])].sort();
  const ofFiles = names.map((name) => hunksOfFile(name, before.get(name), after.get(name), leeway));
  // Those that take one line come first, so that a long diff does not crowd them out.
  ofFiles.sort((a, b) => Math.sign(a[0]?.lines.length ?? 0) - Math.sign(b[0]?.lines.length ?? 0));
  return { ...ofLog, hunks: [...ofLog.hunks, ...ofFiles.flat()] };
}
