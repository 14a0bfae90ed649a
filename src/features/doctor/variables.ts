import path from 'node:path';
import type { Outcome } from '../../model/outcome.js';
import { PINNED_VARIABLES } from '../../execution/test-environment.js';
import { changedLines, variablesOf, type Evidence, type Subject } from './finding.js';
import type { Change, Trials } from './trials.js';

/** Pinned by the runner, varied under another cause, or needed by Node and the system to start a process. */
const LEFT_ALONE = new RegExp(
  `^(?:${[
    ...PINNED_VARIABLES,
    'DIFFLOGTEST_.*|CUDA_VISIBLE_DEVICES',
    'HOME|USERPROFILE|TMPDIR|TMP|TEMP|TZ|LANG|LANGUAGE|LC_.*',
    'WATCH_REPORT_DEPENDENCIES|PNP_.*',
    'NODE_(?!ENV$).*|UV_.*|LD_.*|DYLD_.*|ESBUILD_.*|NAPI_RS_.*|SYSTEMROOT|WINDIR|COMSPEC|PATHEXT',
  ].join('|')})$`,
  'i',
);
const NAME = /^[^=\0]+$/;
/** A test that logs the whole environment depends on every variable, and a few names say enough. */
const MAX_CULPRITS = 5;

/** Code tests a switch against either word. */
const GUESSES = [
  (name: string) => (name === 'NODE_ENV' ? 'production' : '1'),
  (name: string) => (name === 'NODE_ENV' ? 'test' : 'true'),
];

interface Culprit {
  /** Several only if no fewer of them change the log. */
  names: string[];
  change: Change;
  outcome: Outcome;
}

const isSet = (name: string): boolean => process.env[name] !== undefined;
const isPath = (name: string): boolean => name.toUpperCase() === 'PATH';

function changeOf(names: string[], guess: (name: string) => string): Change {
  const otherValue = (name: string) => {
    if (!isSet(name)) return guess(name);
    // Every machine has a PATH.
    return isPath(name) ? `${process.env[name]}${path.delimiter}${path.resolve('/another-folder')}` : undefined;
  };
  return { variation: { variables: Object.fromEntries(names.map((name) => [name, otherValue(name)])) } };
}

/** Finds, by halving, the variables that each test's log depends on. Those in `fixed` are the project's own. */
export async function findCulprits(trials: Trials, subjects: Subject[], fixed: Set<string>) {
  const reads = new Map(subjects.map((subject) => [subject, new Set(variablesOf(subject.first))]));
  const culprits = new Map<Subject, Culprit[]>();
  const of = (subject: Subject) => culprits.get(subject) ?? [];
  const readBy = (subject: Subject, names: string[]) => names.filter((name) => reads.get(subject)?.has(name));

  async function halve(among: Subject[], candidates: string[], guess: (name: string) => string): Promise<void> {
    const readers = among.filter((one) => of(one).length < MAX_CULPRITS && readBy(one, candidates).length > 0);
    const names = candidates.filter((name) => readers.some((reader) => reads.get(reader)?.has(name)));
    const change = changeOf(names, guess);
    const differing = await trials.differing(readers, change);
    const before = new Map(readers.map((reader) => [reader, of(reader).length]));
    const open = [...differing.keys()].filter((subject) => readBy(subject, names).length > 1);
    if (open.length > 0) {
      const middle = Math.ceil(names.length / 2);
      await halve(open, names.slice(0, middle), guess);
      await halve(open, names.slice(middle), guess);
    }
    for (const [subject, outcome] of differing) {
      if (of(subject).length !== before.get(subject)) continue;
      const own = readBy(subject, names);
      culprits.set(subject, [...of(subject), { names: own, change: changeOf(own, guess), outcome }]);
    }
  }

  const all = [...new Set([...reads.values()].flatMap((names) => [...names]))]
    .filter((name) => NAME.test(name) && !LEFT_ALONE.test(name) && !fixed.has(name))
    .sort();
  for (const [index, guess] of GUESSES.entries()) {
    await halve(subjects, index === 0 ? all : all.filter((name) => !isSet(name)), guess);
    for (const [subject, found] of culprits) {
      for (const name of found.flatMap(({ names }) => names)) reads.get(subject)?.delete(name);
    }
  }
  return culprits;
}

export function evidenceOf({ first }: Subject, { names, outcome }: Culprit): Evidence {
  const changes = names.map((name) =>
    isSet(name)
      ? `${name}, which is set here, is ${isPath(name) ? 'longer' : 'unset'}`
      : `${name}, which is unset here, is set`,
  );
  return {
    cause: 'env',
    seen: `The log differs when ${changes.join(', and ')}.`,
    lines: changedLines(first, outcome),
    remedy: `Set or delete ${names.map((name) => `process.env.${name}`).join(' and ')} in a file named in setupFiles.`,
    isPrivate: names.some(isSet),
  };
}
