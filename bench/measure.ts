import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { generateProject } from './generated-project.js';
import type { Scenario } from './scenarios/scenario.js';

export interface Measurement {
  runner: string;
  seconds: number[];
  peakMb: number | undefined;
}

export async function measure(scenario: Scenario, rounds: number, workers: number): Promise<Measurement[]> {
  const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), 'difflogtest-bench-')));
  try {
    const suite = scenario.suite();
    const entries = [];
    for (const [index, runner] of scenario.runners.entries()) {
      console.error(`Preparing ${runner.name}`);
      const project = await generateProject(path.join(scratch, String(index)), suite, runner, workers);
      // Sampling slows a run down, so memory has a round of its own, which is also the warm-up.
      const measurement: Measurement = { runner: runner.name, seconds: [], peakMb: await project.memory() };
      entries.push({ project, measurement });
    }
    // The runners take turns, so that a slow spell of the machine falls on all of them.
    for (let round = 1; round <= rounds; round++) {
      console.error(`Round ${round} of ${rounds}`);
      for (const { project, measurement } of entries) measurement.seconds.push(await project.time());
    }
    return entries.map(({ measurement }) => measurement);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
