import { cpSync } from 'node:fs';
import path from 'node:path';
import { checkout, type Project } from '../project.js';

/** Gives a copy of the examples the baselines that hold recordings. Without them it would call the carrier. */
export function copyRecordings({ root }: Project): void {
  for (const entry of ['unittest_logs/format.json', 'unittest_logs/examples/service']) {
    cpSync(path.join(checkout, entry), path.join(root, entry), { recursive: true });
  }
}
