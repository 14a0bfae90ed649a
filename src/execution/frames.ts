import v8 from 'node:v8';
import type { Frame } from './protocol.js';

const { deserialize, serialize } = v8;

/** A frame is its kind, an index and a length, 32 bits each, then UTF-16 text, which keeps lone surrogates. */
const HEADER = 12;
const TEXT_KINDS = ['entry', 'console', 'output'] as const;
const OTHER = TEXT_KINDS.length;

/** Encodes a frame into the bytes that `reserve` hands out. */
export function encodeFrame(frame: Frame, reserve: (size: number) => { bytes: Buffer; at: number }): void {
  const body = 'text' in frame ? frame.text : serialize(frame);
  const length = typeof body === 'string' ? body.length * 2 : body.length;
  const { bytes, at } = reserve(HEADER + length);
  bytes.writeUInt32LE('text' in frame ? TEXT_KINDS.indexOf(frame.type) : OTHER, at);
  bytes.writeUInt32LE('text' in frame ? frame.index : 0, at + 4);
  bytes.writeUInt32LE(length, at + 8);
  if (typeof body === 'string') bytes.write(body, at + HEADER, length, 'utf16le');
  else bytes.set(body, at + HEADER);
}

/** Hands over each whole frame. Returns how many bytes those took, and how many the next one needs. */
export function decodeFrames(bytes: Buffer, onFrame: (frame: Frame) => void): { used: number; needed: number } {
  for (let at = 0; ;) {
    const needed = HEADER + (at + HEADER <= bytes.length ? bytes.readUInt32LE(at + 8) : 0);
    if (at + needed > bytes.length) return { used: at, needed };
    const type = TEXT_KINDS[bytes.readUInt32LE(at)];
    if (type)
      onFrame({ type, index: bytes.readUInt32LE(at + 4), text: bytes.toString('utf16le', at + HEADER, at + needed) });
    else onFrame(deserialize(Buffer.from(bytes.subarray(at + HEADER, at + needed))) as Frame);
    at += needed;
  }
}
