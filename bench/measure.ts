import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Entry, Subject } from './scenarios/scenario.js';

export interface Measurement {
  name: string;
  seconds: number[];
  peakMb: number | undefined;
}

export async function measure(entries: Entry[], rounds: number, workers: number): Promise<Measurement[]> {
  const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), 'difflogtest-bench-')));
  const prepared: { subject: Subject; measurement: Measurement }[] = [];
  try {
    for (const [index, entry] of entries.entries()) {
      console.error(`Preparing ${entry.name}`);
      const subject = await entry.prepare(path.join(scratch, String(index)), workers);
      // Sampling slows a run down, so memory has a round of its own, which is also the warm-up.
      const measurement: Measurement = { name: entry.name, seconds: [], peakMb: await subject.memory?.() };
      prepared.push({ subject, measurement });
    }
    // The entries take turns, so that a slow spell of the machine falls on all of them.
    for (let round = 1; round <= rounds; round++) {
      console.error(`Round ${round} of ${rounds}`);
      for (const { subject, measurement } of prepared) measurement.seconds.push(await subject.time());
    }
    return prepared.map(({ measurement }) => measurement);
  } finally {
    for (const { subject } of prepared) await subject.close?.();
    rmSync(scratch, { recursive: true, force: true });
  }
}
