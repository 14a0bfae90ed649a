import crypto from 'node:crypto';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import { IS_PLUG_N_PLAY } from '../model/plug-n-play.js';
import { readBytes } from './own-files.js';

/** The build puts a hash of the package's code here, so that no version reads another's entries. */
const BUILD = '__BUILD_ID__';
const HASH_LENGTH = 40;
// Saved, so that a worker does not take these digests for its test's.
const { createHash, hash: hashAtOnce } = crypto;
const digest = Reflect.get(crypto.Hash.prototype, 'digest') as (encoding: 'hex') => string;
const { parse } = JSON;

export function hashOf(...parts: (string | Buffer)[]): string {
  // The same digest with no `Hash` object, which costs more to make and collect than a short text does to hash.
  if (parts.every((part) => typeof part === 'string'))
    return hashAtOnce('sha1', parts.map((part) => `${part.length}:${part}`).join(''));
  const hash = createHash('sha1');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return digest.call(hash, 'hex');
}

/** JSON values by key. An entry that is missing, damaged or from another build reads as undefined. */
export interface Cache {
  read<T>(key: string): T | undefined;
  /** Says whether it was stored. A run needs no cache, so a full or read-only disk is no error. */
  write(key: string, value: unknown): boolean;
}

export const cacheFolderOf = (root: string): string =>
  path.join(root, IS_PLUG_N_PLAY ? '.yarn' : 'node_modules', '.cache', 'difflogtest');

export const cacheFileOf = (root: string, key: string): string => path.join(cacheFolderOf(root), hashOf(key));

/** An entry counts only for a reader with the same `stamp`. */
export function openByteCache(root: string, stamp = '') {
  let made = false;
  return {
    read(key: string): Buffer | undefined {
      try {
        const bytes = readBytes(cacheFileOf(root, key));
        const body = bytes.subarray(HASH_LENGTH);
        return bytes.toString('latin1', 0, HASH_LENGTH) === hashOf(BUILD + stamp, key, body) ? body : undefined;
      } catch {
        return undefined;
      }
    },
    write(key: string, body: Buffer): boolean {
      const file = cacheFileOf(root, key);
      try {
        if (!made) {
          mkdirSync(path.dirname(file), { recursive: true });
          writeFileSync(path.join(path.dirname(file), '.gitignore'), '*\n');
        }
        const draft = `${file}.${process.pid}.${threadId}`;
        writeFileSync(draft, Buffer.concat([Buffer.from(hashOf(BUILD + stamp, key, body)), body]));
        renameSync(draft, file);
        made = true;
      } catch {
        made = false;
      }
      return made;
    },
  };
}

export function openCache(root: string): Cache {
  const entries = openByteCache(root);
  return {
    read<T>(key: string) {
      const json = entries.read(key);
      return json && (parse(json.toString()) as T);
    },
    write: (key, value) => entries.write(key, Buffer.from(JSON.stringify(value))),
  };
}
