// The side of a JavaScript or TypeScript program that `command` has started. To its own code it is no test.
import { createHook } from 'node:async_hooks';
import fs from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { clock } from '../../controls/clock.js';
import { controlWholeProcess, type ControlledTest, type ControlSettings } from '../../controls/control.js';
import { cpus } from '../../controls/cpus.js';
import { wrap } from '../../controls/intercept.js';
import { locale } from '../../controls/locale.js';
import { observer } from '../../controls/observer.js';
import { seeds } from '../../controls/seeds.js';
import type { LoaderOptions } from '../../loader/loader.js';
import type { Observed } from '../../log/circumstances.js';
import type { ScriptCounts } from '../../model/script-counts.js';
import { CoverageCounter } from '../worker/coverage-counter.js';
import { InputTracker } from '../worker/input-tracker.js';

export interface ScriptTask {
  /** With the test's own seed and time. */
  settings: ControlSettings;
  /** The one that holds the test's workspaces. */
  folder: string;
  reportFile: string;
}

export interface ScriptReport {
  inputs: string[];
  coverage?: ScriptCounts[];
  observed?: Observed;
}

const { existsSync, readFileSync, renameSync, writeFileSync } = fs;

function putControlsInForce(settings: ControlSettings): ControlledTest {
  const recorder = { capturesConsole: false, console: () => undefined, format: () => undefined };
  const test = { settings, recorder };
  controlWholeProcess(test);
  for (const control of [clock, seeds, observer, cpus, locale]) {
    control.prepare?.(settings);
    control.beforeImport?.(test);
  }
  return test;
}

function trackInputs(folder: string): InputTracker {
  const inputs = new InputTracker();
  inputs.ownFolder = folder;
  createHook({ init: (_id, type) => inputs.noteResource(type) }).enable();
  // These pipes lead only to the test. Node opens each when it is first used.
  for (const name of ['stdin', 'stdout', 'stderr']) {
    const field = Object.getOwnPropertyDescriptor(process, name);
    Object.defineProperty(process, name, { get: () => inputs.unseen((): unknown => field?.get?.call(process)) });
  }
  return inputs;
}

/** Gives the loader's options, with what it takes to see the program's modules. */
export function putUnderTest(taskFile: string, options: LoaderOptions): LoaderOptions {
  const { settings, folder, reportFile } = deserialize(readFileSync(taskFile)) as ScriptTask;
  const coverage = settings.coverage ? new CoverageCounter() : undefined;
  const test = putControlsInForce(settings);
  const inputs = trackInputs(folder);

  function report(): void {
    // The test has ended, or the program has removed the folder.
    if (!existsSync(folder)) return;
    const all = { inputs: inputs.report() ?? [], coverage: coverage?.takeWithScripts(), observed: test.observed };
    writeFileSync(`${reportFile}.part`, serialize(all satisfies ScriptReport));
    renameSync(`${reportFile}.part`, reportFile);
  }
  // A listener would come before those of the program.
  wrap(process, 'emit', (real, self, args) => {
    try {
      return real.apply(self, args);
    } finally {
      if (args[0] === 'exit') report();
    }
  });

  const { compiler, builtin } = options;
  return {
    ...options,
    onProjectScript: coverage?.add,
    onResolve: inputs.note,
    cannotTake: () => inputs.noteAnything(),
    builtin: (id, style) => (inputs.noteBuiltin(id), builtin?.(id, style)),
    compiler: { ...compiler, compile: (request) => inputs.unseen(() => compiler.compile(request)) },
  };
}
