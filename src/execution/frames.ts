// Turns the frames that a worker sends into bytes, and back.
import v8 from 'node:v8';
import { addToFile, WRITE_MODES, type OutcomeFiles } from '../model/outcome-files.js';
import { PLAIN_KINDS, type Frame } from './protocol.js';

const { deserialize, serialize } = v8;

/** A frame is its kind and its length (32 bits each), a number, then UTF-16 text, which keeps lone surrogates. */
const HEADER = 16;
const OTHER = PLAIN_KINDS.length;
/** Through a `DataView`, since a Buffer's own methods check more than they write, and there is a frame for each line. */
const headerBytes = new Uint8Array(HEADER);
const header = new DataView(headerBytes.buffer);

/** Encodes a frame into the bytes that `reserve` hands out. */
export function encodeFrame(frame: Frame, reserve: (size: number) => { bytes: Buffer; at: number }): void {
  const isPlain = 'text' in frame;
  const body = isPlain ? frame.text : serialize(frame);
  const length = typeof body === 'string' ? body.length * 2 : body.length;
  const { bytes, at } = reserve(HEADER + length);
  header.setUint32(0, isPlain ? PLAIN_KINDS.indexOf(frame.type) : OTHER);
  header.setUint32(4, length);
  header.setFloat64(8, isPlain ? frame.value : 0);
  bytes.set(headerBytes, at);
  if (typeof body === 'string') bytes.write(body, at + HEADER, length, 'utf16le');
  else bytes.set(body, at + HEADER);
}

/** Hands over each whole frame. Returns how many bytes those took, and how many the next one needs. */
export function decodeFrames(bytes: Buffer, onFrame: (frame: Frame) => void): { used: number; needed: number } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; ;) {
    const needed = HEADER + (at + HEADER <= bytes.length ? view.getUint32(at + 4) : 0);
    if (at + needed > bytes.length) return { used: at, needed };
    const type = PLAIN_KINDS[view.getUint32(at)];
    if (type)
      onFrame({ type, value: view.getFloat64(at + 8), text: bytes.toString('utf16le', at + HEADER, at + needed) });
    else onFrame(deserialize(Buffer.from(bytes.subarray(at + HEADER, at + needed))) as Frame);
    at += needed;
  }
}

export function withFileFrame(
  files: OutcomeFiles | undefined,
  { value, text }: { value: number; text: string },
): OutcomeFiles {
  const nameEnd = text.indexOf('\n');
  return addToFile(files, text.slice(0, nameEnd), WRITE_MODES[value], text.slice(nameEnd + 1));
}
