import { appendFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { execa } from 'execa';
import { projectEntry } from '../generated-project.js';
import { difflogtest } from '../runners/difflogtest.js';
import type { Runner } from '../runners/runner.js';
import { moduleChain } from '../suites/module-chain.js';
import type { Suite } from '../suites/suite.js';
import type { Entry, Scenario } from './scenario.js';

let edits = 0;

function editOneFile({ root }: { root: string }): void {
  appendFileSync(path.join(root, 'cases/file0.ts'), `export const edit${edits++} = 1;\n`);
}

const changed: Runner = {
  ...difflogtest,
  command: (invocation, suite) => [...difflogtest.command(invocation, suite), '--changed'],
  needsPassingRun: true,
  passed: /^(\d+) passed, (\d+) skipped/m,
};

/** Measures from the edit to the summary. */
function watchEntry(suite: Suite): Entry {
  return {
    name: '--watch',
    async prepare(root, workers) {
      await projectEntry({ suite, runner: difflogtest }).prepare(root, workers);
      const [program, ...args] = difflogtest.command({ workers, record: false }, suite);
      const watch = execa(program, [...args, '--watch'], { cwd: root, all: true, buffer: false, reject: false });
      const lines = watch.iterable({ from: 'all' });
      const waitFor = async (pattern: RegExp) => {
        for (let line = await lines.next(); !line.done; line = await lines.next()) if (pattern.test(line.value)) return;
        throw new Error(`--watch ended before it printed ${pattern}.`);
      };
      await waitFor(/^Watching/);
      return {
        async time() {
          await setTimeout(300);
          const start = performance.now();
          editOneFile({ root });
          await waitFor(/^10 passed in/);
          return (performance.now() - start) / 1000;
        },
        close: async () => void (watch.stdin.end('q'), await watch),
      };
    },
  };
}

export const edit: Scenario = (scaled) => {
  const suite = moduleChain(scaled(100));
  return {
    title: `an edit to one of ${suite.testFiles.length} files of 10 tests`,
    entries: [
      projectEntry({ name: 'full run', suite, runner: difflogtest, before: editOneFile }),
      projectEntry({ name: '--changed', suite, runner: changed, before: editOneFile }),
      watchEntry(suite),
    ],
  };
};
