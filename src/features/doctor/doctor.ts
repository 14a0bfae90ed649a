import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { withBaselines } from '../../baselines/store.js';
import { withGlobalSetup } from '../../config/global-setup.js';
import type { Project } from '../../config/load-project.js';
import { findFunctions, selectTests } from '../../run/find-tests.js';
import { readyToReplay } from '../../run/recordings.js';
import { plainSettingsOf } from '../../run/run-settings.js';
import { examine } from './examine.js';
import type { Finding } from './finding.js';
import { checkNode } from './other-node.js';
import { checkRepository } from './repository.js';
import { Trials } from './trials.js';
import { variationsOf } from './variations.js';

export interface Diagnosis {
  testCount: number;
  findings: Finding[];
}

/** Finds what would make the logs of the selected tests differ on another machine. */
export async function diagnose(
  project: Project,
  targets: string[],
  { node, signal }: { node?: string; signal: AbortSignal },
): Promise<Diagnosis> {
  const otherNode = node === undefined ? undefined : await checkNode(node);
  const settings = await plainSettingsOf(project);
  const { tests, problems } = selectTests(project, await findFunctions(project, { targets }), targets);
  const { format, ready } = await withBaselines(project, async (baselines) => ({
    format: baselines.format,
    ready: await readyToReplay(project, baselines, tests),
  }));
  const ofRepository = await checkRepository(project, tests);
  const inherited = { ...process.env };

  const ofTests = await withGlobalSetup(project, async () => {
    const names = Object.keys({ ...inherited, ...process.env });
    const fixed = new Set(names.filter((name) => process.env[name] !== inherited[name]));
    const scratch = realpathSync.native(mkdtempSync(path.join(tmpdir(), 'difflogtest-doctor-')));
    try {
      const variations = variationsOf(settings.worker, scratch, otherNode).filter(({ change }) =>
        Object.keys(change.variation?.variables ?? {}).every((name) => !fixed.has(name)),
      );
      const trials = new Trials(settings, format, project.options, signal);
      return await examine(ready, { trials, settings: settings.worker, variations, fixed });
    } finally {
      rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
    }
  });

  const unreadable = problems.map(({ file, line, message }): Finding => ({
    id: `${file}:${line}`,
    cause: 'unfinished',
    detail: message,
  }));
  return { testCount: tests.length, findings: [...unreadable, ...ofTests, ...ofRepository] };
}
