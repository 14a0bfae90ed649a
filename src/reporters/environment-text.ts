import { printableName } from './printable.js';
import type { EnvironmentReport } from '../model/report.js';

const MOST_LISTED = 20;

function list(title: string, items: string[]): string[] {
  if (items.length === 0) return [];
  const lines = items.slice(0, MOST_LISTED).map(printableName);
  if (items.length > MOST_LISTED) lines.push(`... and ${items.length - MOST_LISTED} more, which --reporter json lists`);
  return [[title, ...lines].join('\n  ')];
}

/** For a test that failed on another machine. */
export function workerNote(differences: string[] = []): string {
  return list('The machine that ran it differs from where the baselines were made:', differences).join('');
}

/** A printable paragraph for each way in which the machine may be the cause of a failure. */
export function environmentNotes(environment: EnvironmentReport | undefined): string[] {
  if (!environment) return [];
  return [
    ...list('This machine differs from where the baselines were made (there → here):', environment.differences),
    ...list('Packages disagree with package-lock.json (locked → installed); npm ci mends that:', environment.lockfile),
  ];
}
