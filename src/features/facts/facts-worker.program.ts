import path from 'node:path';
import type { SentTest } from '../../execution/protocol.js';
import type { Bench, Program } from '../../execution/worker/other-kinds.js';
import type { Namespace } from '../../loader/namespace.js';
import { changeTime } from '../../loader/own-files.js';
import { isSourceFile } from '../../model/paths.js';
import { shared } from '../../runtime/session.js';
import { readFacts } from './fact-file.js';
import type { FactLocator } from './kind.js';
import { replay, type Class, type Replay } from './replay.js';

const { stringify } = JSON;

function classIn(exports: Namespace, name: string): Class | undefined {
  const commonJs = Object(exports.default) as Namespace;
  const values = [exports[name], exports.default, commonJs[name], ...Object.values(exports)];
  return values.find((value): value is Class => typeof value === 'function' && value.name === name);
}

async function findClass(
  { root, loader }: Bench,
  locator: FactLocator,
  name: string,
  module: string | undefined,
): Promise<Class | string> {
  if (module !== undefined) {
    const file = path.resolve(root, module);
    const found = classIn(
      await loader.import(isSourceFile(file) && changeTime(file) !== undefined ? file : module),
      name,
    );
    if (found || name === locator.class)
      return found ?? `${module} does not export a class ${name}. Mend "module" in its facts, or delete them.`;
  }
  const files = (Object.hasOwn(locator.exporters, name) && locator.exporters[name]) || [];
  const found = new Map<Class | undefined, string>();
  for (const file of files) found.set(classIn(await loader.import(path.join(root, file)), name), file);
  found.delete(undefined);
  if (found.size > 1) {
    return `${[...found.values()].join(' and ')} each export a class ${name}. Give watch() the option module, and record again.`;
  }
  return (
    [...found.keys()][0] ??
    `No file of the project exports a class ${name}. Export it, give watch() the option module, or delete its facts.`
  );
}

const CHANGED: Replay = { status: 'failed', error: 'Its file changed during the run. Run again.' };

/** Replays facts of one file and class, on one evaluation of the modules. A module that fails to load ends it. */
export const run: Program['run'] = async (tests, bench) => {
  const [first] = tests as [SentTest];
  const facts = new Map(readFacts(path.join(bench.root, first.file)).map(({ line, fact }) => [line, fact]));
  const classes = new Map<string, Promise<Class | string>>();
  const classOf = (name: string, module: string | undefined) => {
    const key = `${name} ${module}`;
    if (!classes.has(key)) classes.set(key, findClass(bench, first.locator as FactLocator, name, module));
    return classes.get(key) as Promise<Class | string>;
  };
  const means = { classOf, onCall: () => bench.begin(), root: bench.root };

  shared.isReplaying = true;
  try {
    for (const { line, locator } of tests) {
      const fact = facts.get(line);
      const result = fact?.uuid === (locator as FactLocator).uuid ? await replay(fact, means) : CHANGED;
      if (result.status === 'called') bench.end({ type: 'finished' }, stringify(result.replayed));
      else if (result.status === 'skipped') bench.end({ type: 'skipped', reason: 'unreplayable', why: result.why });
      else bench.end({ type: 'failed', reason: 'load', error: result.error });
    }
  } finally {
    shared.isReplaying = false;
  }
};
