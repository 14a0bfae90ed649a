import { describeFile, imageTypeOf, linesOf } from '../../diff/file-formats.js';
import { drawChangedPixels } from '../../diff/png.js';
import { filesIn, logIn } from '../../log/bundle.js';
import type { Hunk } from '../../model/verdict.js';
import type { Detail, ShownFile } from './protocol.js';

function shownFile(name: string, after: Buffer | undefined, hunks: Hunk[]): ShownFile {
  const change = hunks[0]?.file;
  const before = change?.image === undefined ? undefined : Buffer.from(change.image, 'base64');
  const urlOf = (bytes?: Buffer) => {
    const type = bytes && imageTypeOf(name, bytes);
    return type && `data:${type};base64,${bytes.toString('base64')}`;
  };
  return {
    name,
    summary: change?.summary ?? (after ? `(${describeFile(after)})` : ''),
    text: after && linesOf(after),
    hunks: hunks[0]?.lines.length ? hunks.map(({ file, ...hunk }) => hunk) : undefined,
    before: urlOf(before),
    after: urlOf(after),
    changedPixels: urlOf(before && after && drawChangedPixels(before, after)),
  };
}

/** Parts a bundle and its hunks into the log's and each file's. Changed files come first. */
export function withFilesApart(text: string, hunks?: Hunk[]): Pick<Detail, 'text' | 'hunks' | 'files'> {
  const files = filesIn(text);
  const names = new Set([...(hunks ?? []).flatMap(({ file }) => file?.name ?? []), ...files.keys()]);
  if (names.size === 0) return { text, hunks };
  const hunksOf = (name?: string) => (hunks ?? []).filter(({ file }) => file?.name === name);
  const shown = [...names].map((name) => shownFile(name, files.get(name), hunksOf(name)));
  return { text: logIn(text), hunks: hunks && hunksOf(), files: shown };
}
