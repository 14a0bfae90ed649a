// Finds files that tests name by `process.pid`, which the threads of a run have in common.
import path from 'node:path';
import { addTo } from '../../model/add-to.js';
import { pathsWrittenIn } from '../../model/inputs.js';
import { quoted, type Evidence, type Subject } from './finding.js';
import type { Trials } from './trials.js';

/** For each path with a number in it, the tests that wrote there, if there are several. */
function sharedWrites(subjects: Subject[]): [file: string, writers: Subject[]][] {
  const writers = new Map<string, Subject[]>();
  for (const subject of subjects) {
    for (const file of pathsWrittenIn(subject.first.inputs ?? [])) if (/\d/.test(file)) addTo(writers, file, subject);
  }
  return [...writers].filter(([, all]) => all.length > 1);
}

const withoutNumbers = (file: string) => file.replace(/\d+/g, '0');

/** Such a name is the same for all tests of one run, and has another number in the next. No race has to be caught. */
export async function findPidFiles(trials: Trials, subjects: Subject[]): Promise<Map<Subject, Evidence>> {
  const found = new Map<Subject, Evidence>();
  const shared = sharedWrites(subjects);
  if (shared.length === 0) return found;
  const suspects = new Set(shared.flatMap(([, writers]) => writers.map(({ test }) => test)));
  const later = sharedWrites(await trials.run([...suspects])).map(([file]) => file);
  for (const [file, writers] of shared) {
    if (later.includes(file) || !later.some((other) => withoutNumbers(other) === withoutNumbers(file))) continue;
    for (const subject of writers) {
      found.set(subject, {
        cause: 'pid',
        seen: `These tests all write ${path.basename(file)}. It seems to be named by process.pid, which threads share.`,
        lines: quoted(writers.map(({ test }) => test.id)),
        remedy: 'Work in a new folder from fs.mkdtemp, so that tests which run at once do not meet there.',
      });
    }
  }
  return found;
}
