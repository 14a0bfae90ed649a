// The runner's own ways to the disk, out of reach of what a test replaces.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { messageOf } from '../model/user-error.js';

// Saved, and used one by one, because a test may replace them, and `readFileSync` calls the replacements.
const { closeSync, fstatSync, openSync, readSync, statSync } = fs;
const { parse } = JSON;

export const nodeRequire = createRequire(import.meta.filename);

/** A file that fits in here is read without asking for its size, which costs more than the reading. */
const small = Buffer.allocUnsafeSlow(16 * 1024);

function fill(descriptor: number, bytes: Buffer): Buffer {
  let length = 0;
  for (let read = 1; read > 0 && length < bytes.length; length += read) {
    read = readSync(descriptor, bytes, length, bytes.length - length, length);
  }
  return bytes.subarray(0, length);
}

export function readBytes(file: string): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const start = fill(descriptor, small);
    if (start.length === small.length) return fill(descriptor, Buffer.allocUnsafeSlow(fstatSync(descriptor).size));
    const bytes = Buffer.allocUnsafeSlow(start.length);
    bytes.set(start);
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

/** When the file last changed in any way, which no program can set back. Undefined if it is gone. */
export function changeTime(file: string): number | undefined {
  return statSync(file, { throwIfNoEntry: false })?.ctimeMs;
}

export function parseJson(source: string, file: string): unknown {
  try {
    return parse(source);
  } catch (error) {
    throw new SyntaxError(`${file}: ${messageOf(error)}`, { cause: error });
  }
}
