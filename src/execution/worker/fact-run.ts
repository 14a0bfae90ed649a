import path from 'node:path';
import type { FactsLocator } from '../../discovery/found-test.js';
import { readFacts } from '../../features/facts/fact-file.js';
import { replay } from '../../features/facts/replay.js';
import type { Class, Replay } from '../../features/facts/replay.js';
import type { Loader } from '../../loader/loader.js';
import type { Namespace } from '../../loader/namespace.js';
import { changeTime } from '../../loader/own-files.js';
import { shared } from '../../runtime/session.js';
import type { WorkerSettings } from '../run-settings.js';

const now = performance.now.bind(performance);
const { stringify } = JSON;

interface FactRun {
  file: string;
  locator: FactsLocator;
  settings: WorkerSettings;
  loader: Loader;
  /** Starts the clock and the seeds again. */
  restart(): void;
  /** Given one line of JSON for each fact, in order. */
  report(line: string): void;
}

function classIn(exports: Namespace, name: string): Class | undefined {
  const commonJs = Object(exports.default) as Namespace;
  const values = [exports[name], exports.default, commonJs[name], ...Object.values(exports)];
  return values.find((value): value is Class => typeof value === 'function' && value.name === name);
}

async function findClass(
  { locator, settings, loader }: FactRun,
  name: string,
  module: string | undefined,
): Promise<Class | string> {
  if (module !== undefined) {
    const file = path.resolve(settings.root, module);
    const found = classIn(
      await loader.import(/\.[cm]?[jt]sx?$/.test(file) && changeTime(file) !== undefined ? file : module),
      name,
    );
    if (found || name === locator.class)
      return found ?? `${module} does not export a class ${name}. Mend "module" in its facts, or delete them.`;
  }
  const files = (Object.hasOwn(locator.exporters, name) && locator.exporters[name]) || [];
  const found = new Map<Class | undefined, string>();
  for (const file of files) found.set(classIn(await loader.import(path.join(settings.root, file)), name), file);
  found.delete(undefined);
  if (found.size > 1) {
    return `${[...found.values()].join(' and ')} each export a class ${name}. Give watch() the option module, and record again.`;
  }
  return (
    [...found.keys()][0] ??
    `No file of the project exports a class ${name}. Export it, give watch() the option module, or delete its facts.`
  );
}

/** Replays some facts of one file, on one evaluation of the modules. A module that fails to load ends it. */
export async function replayFacts(run: FactRun): Promise<void> {
  const { locator, settings } = run;
  const facts = new Map(readFacts(path.join(settings.root, run.file)).map(({ line, fact }) => [line, fact]));
  const classes = new Map<string, Promise<Class | string>>();
  const classOf = (name: string, module: string | undefined) => {
    const key = `${name} ${module}`;
    if (!classes.has(key)) classes.set(key, findClass(run, name, module));
    return classes.get(key) as Promise<Class | string>;
  };
  const means = { classOf, onCall: () => run.restart(), tolerance: locator.tolerance, root: settings.root };

  shared.isReplaying = true;
  try {
    for (const { line, uuid } of locator.facts) {
      const fact = facts.get(line);
      const start = now();
      const result: Replay =
        fact?.uuid === uuid
          ? await replay(fact, means)
          : { status: 'failed', reason: 'load', error: 'Its file changed during the run. Run again.' };
      run.report(stringify({ ...result, durationMs: Math.round(now() - start) }));
    }
  } finally {
    shared.isReplaying = false;
  }
}
