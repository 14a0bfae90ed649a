import { isBannerLine } from '../log/log-file.js';
import type { Hunk } from '../model/verdict.js';

/** Hunks for a person to read. A banner that has changed stays, unless the whole log is new. */
export function withoutBanners(hunks: Hunk[]): Hunk[] {
  return hunks.map((hunk) =>
    hunk.file
      ? hunk
      : {
          ...hunk,
          lines: hunk.lines.filter(({ kind, text }, at, all) => {
            if (kind !== 'context' && hunk.oldLines > 0) return true;
            // The empty line above a banner goes with it.
            return !isBannerLine(text === '' ? (all[at + 1]?.text ?? '') : text);
          }),
        },
  );
}
