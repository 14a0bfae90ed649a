import crypto from 'node:crypto';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import { readBytes } from './own-files.js';

/** The build puts a hash of the package's code here, so that no version reads another's entries. */
const BUILD = '__BUILD_ID__';
const HASH_LENGTH = 40;
const { createHash } = crypto;
const { parse } = JSON;

export function hashOf(...parts: (string | Buffer)[]): string {
  const hash = createHash('sha1');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

/** JSON values by key. An entry that is missing, damaged or from another build reads as undefined. */
export interface Cache {
  read<T>(key: string): T | undefined;
  /** Says whether it was stored. A run needs no cache, so a full or read-only disk is no error. */
  write(key: string, value: unknown): boolean;
  /** As the two above, for bytes. An entry of another `version` reads as undefined. */
  readBytes(key: string, version: string): Buffer | undefined;
  writeBytes(key: string, version: string, content: Buffer): boolean;
}

export function openCache(root: string): Cache {
  const folder = path.join(root, 'node_modules', '.cache', 'difflogtest');
  const fileOf = (key: string) => path.join(folder, hashOf(key));
  let made = false;
  const cache: Cache = {
    read<T>(key: string) {
      const json = cache.readBytes(key, '');
      return json && (parse(json.toString()) as T);
    },
    write: (key, value) => cache.writeBytes(key, '', Buffer.from(JSON.stringify(value))),
    readBytes(key, version) {
      try {
        const bytes = readBytes(fileOf(key));
        const content = bytes.subarray(HASH_LENGTH);
        return bytes.toString('latin1', 0, HASH_LENGTH) === hashOf(BUILD, key, version, content) ? content : undefined;
      } catch {
        return undefined;
      }
    },
    writeBytes(key, version, content) {
      try {
        if (!made) {
          mkdirSync(folder, { recursive: true });
          writeFileSync(path.join(folder, '.gitignore'), '*\n');
        }
        const draft = `${fileOf(key)}.${process.pid}.${threadId}`;
        writeFileSync(draft, Buffer.concat([Buffer.from(hashOf(BUILD, key, version, content)), content]));
        renameSync(draft, fileOf(key));
        made = true;
      } catch {
        made = false;
      }
      return made;
    },
  };
  return cache;
}
