// How two versions of an attached file are compared, and how their difference is told.
import { asText } from '../log/bundle.js';
import { escapeText } from '../log/escape.js';
import type { ByteFile } from '../model/attachment.js';
import { groupedCountOf, numeral } from '../model/text.js';
import type { Hunk } from '../model/verdict.js';
import { sameText, type Leeway } from './compare-text.js';
import { comparePixels, sizeOfPng } from './png.js';
import { textDifferenceOf } from './text-difference.js';

interface FileDifference {
  /** To follow the file's name. */
  summary: string;
  hunks?: () => Hunk[];
}

/** Gives undefined if the two files are not both of this format. `given` is set if the test gave bytes. */
type FileFormat = (
  before: Buffer,
  after: Buffer,
  how: { leeway: Leeway; given?: ByteFile },
) => FileDifference | 'same' | undefined;

const IMAGE_TYPES = new Map(
  Object.entries({ svg: 'svg+xml', jpg: 'jpeg', jpeg: 'jpeg', gif: 'gif', webp: 'webp', avif: 'avif' }),
);

/** The media type, if a browser can show the file as a picture. */
export function imageTypeOf(name: string, bytes: Buffer): string | undefined {
  const type = sizeOfPng(bytes) ? 'png' : IMAGE_TYPES.get(name.replace(/.*\./, '').toLowerCase());
  return type && `image/${type}`;
}

export function describeFile(bytes: Buffer): string {
  const size = sizeOfPng(bytes);
  return size ? `${size.width}×${size.height} pixels` : groupedCountOf(bytes.length, 'byte');
}

/** A text file as whole lines, spelled as in a log. */
export function linesOf(bytes: Buffer): string | undefined {
  const text = asText(bytes);
  return text && escapeText(text.endsWith('\n') ? text : `${text}\n`);
}

const png: FileFormat = (before, after, { given }) => {
  const { threshold = 0, maxDifferentPixels = 0 } = given ?? {};
  const pixels = comparePixels(before, after, threshold);
  if (pixels === 'resized') return { summary: `was ${describeFile(before)}, and is ${describeFile(after)}` };
  if (!pixels) return undefined;
  const { count, marks } = pixels;
  if (count <= maxDifferentPixels) return 'same';
  const by = threshold > 0 ? ` by more than ${threshold}` : '';
  const allowed = maxDifferentPixels > 0 ? ` (${numeral(maxDifferentPixels)} may)` : '';
  return { summary: `differs${by} in ${numeral(count)} of ${numeral(marks.length)} pixels${allowed}` };
};

const text: FileFormat = (before, after, how) => {
  const [old, now] = [linesOf(before), linesOf(after)];
  if (old === undefined || now === undefined) return undefined;
  const leeway = how.given ? {} : how.leeway;
  if (!sameText(old, now, leeway)) return { summary: 'differs', hunks: () => textDifferenceOf(old, now, leeway).hunks };
  const [had, has] = [before, after].map((bytes) => bytes.at(-1) === 0x0a);
  return had === has || leeway.ignoreLineEndings
    ? 'same'
    : { summary: `has ${has ? 'gained' : 'lost'} its last line end` };
};

function bytes(before: Buffer, after: Buffer): FileDifference {
  let at = 0;
  while (at < before.length && before[at] === after[at]) at++;
  const sizes = `${numeral(before.length)} bytes before, ${numeral(after.length)} now`;
  return { summary: `differs from offset ${numeral(at)} on (${sizes})` };
}

/** Undefined if the file passes. */
export function differenceOfFiles(
  name: string,
  before: Buffer,
  after: Buffer,
  leeway: Leeway,
): FileDifference | undefined {
  if (before.equals(after)) return undefined;
  const how = { leeway, given: leeway.byteFiles?.find((file) => file.name === name) };
  const found = png(before, after, how) ?? text(before, after, how) ?? bytes(before, after);
  return found === 'same' ? undefined : found;
}
