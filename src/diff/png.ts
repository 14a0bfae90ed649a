import { createRequire } from 'node:module';
import type * as Pixelmatch from 'pixelmatch';
import type * as Pngjs from 'pngjs';

const pngjs = () => (createRequire(import.meta.filename)('#lib/pngjs') as typeof Pngjs).PNG;
const pixelmatch = () => (createRequire(import.meta.filename)('#lib/pixelmatch') as typeof Pixelmatch).default;

const START = '\x89PNG\r\n\x1a\n\0\0\0\rIHDR';
/** A small file can unpack to gigabytes. */
const MOST_PIXELS = 2 ** 26;
const CHANGED = [0xe0, 0x10, 0x40, 0xff];

type Image = Pngjs.PNGWithMetadata;

/** Undefined if it is no PNG. */
export function sizeOfPng(bytes: Buffer): { width: number; height: number } | undefined {
  if (bytes.length < START.length + 8 || bytes.toString('latin1', 0, START.length) !== START) return undefined;
  return { width: bytes.readUInt32BE(START.length), height: bytes.readUInt32BE(START.length + 4) };
}

function decode(bytes: Buffer): Image | undefined {
  const size = sizeOfPng(bytes);
  // Only the first frame of an animation would be read.
  if (!size || size.width * size.height > MOST_PIXELS || bytes.includes('\0\0\0\x08acTL')) return undefined;
  try {
    return pngjs().sync.read(bytes);
  } catch {
    // A damaged one is compared as bytes.
    return undefined;
  }
}

/** Red, green, blue and alpha at 16 bits each, so that a deep image loses nothing. */
function samplesOf(bytes: Buffer, { depth, data }: Image): ArrayLike<number> {
  if (depth === 16) return pngjs().sync.read(bytes, { skipRescale: true }).data;
  return new Uint16Array(data).map((sample) => sample * 257);
}

/** `marks` has 1 for each pixel that differs. Undefined unless both can be read as still PNGs. */
export function comparePixels(before: Buffer, after: Buffer, threshold: number) {
  const [old, now] = [decode(before), decode(after)];
  if (!old || !now) return undefined;
  const { width, height } = now;
  if (old.width !== width || old.height !== height) return 'resized';
  let differs: (at: number) => boolean;
  if (threshold > 0) {
    const mask = new Uint8Array(now.data.length);
    pixelmatch()(old.data, now.data, mask, width, height, { threshold, includeAA: true, diffMask: true });
    differs = (at) => mask[at + 3] !== 0;
  } else {
    // Pixelmatch blends and rounds colours, so it is not exact even at 0. What is wholly transparent has no colour.
    const [a, b] = [samplesOf(before, old), samplesOf(after, now)];
    differs = (at) =>
      a[at + 3] !== b[at + 3] ||
      (a[at + 3] !== 0 && (a[at] !== b[at] || a[at + 1] !== b[at + 1] || a[at + 2] !== b[at + 2]));
  }
  const marks = new Uint8Array(width * height).map((_, pixel) => Number(differs(pixel * 4)));
  return { count: marks.reduce((sum, mark) => sum + mark, 0), marks, image: now };
}

/** A PNG with the changed pixels in red on a pale copy. Undefined if the two cannot be laid over each other. */
export function drawChangedPixels(before: Buffer, after: Buffer): Buffer | undefined {
  const pixels = comparePixels(before, after, 0);
  if (typeof pixels !== 'object') return undefined;
  const { marks, image } = pixels;
  const { data } = image;
  marks.forEach((mark, pixel) => {
    const at = pixel * 4;
    if (mark) return data.set(CHANGED, at);
    const darkness = ((255 - data.readUInt8(at + 1)) * data.readUInt8(at + 3)) / 255;
    data.fill(255 - darkness / 5, at, at + 3)[at + 3] = 255;
  });
  return pngjs().sync.write(image);
}
