// Remembers which tests had to move to a process, so that they start there next time, until their file changes.
import path from 'node:path';
import { openCache } from '../loader/disk-cache.js';
import { changeTime } from '../loader/own-files.js';
import type { Test } from '../model/test.js';

const KEY = 'moved tests';

/** By id: what the thread lacked, and when the test's file was last changed. */
type Stored = Record<string, { movedFor: string; changed?: number } | undefined>;

export function openMovedTests(root: string) {
  const cache = openCache(root);
  const stored = cache.read<Stored>(KEY) ?? {};
  const changed = (test: Test) => changeTime(path.join(root, test.file));
  let hasNews = false;
  return {
    movedFor(test: Test): string | undefined {
      const entry = stored[test.id];
      return entry && entry.changed === changed(test) ? entry.movedFor : undefined;
    },
    remember(test: Test, movedFor: string): void {
      stored[test.id] = { movedFor, changed: changed(test) };
      hasNews = true;
    },
    save(): void {
      if (hasNews) cache.write(KEY, stored);
    },
  };
}
