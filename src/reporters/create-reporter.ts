import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { splitReporter } from '../config/check-value.js';
import type { Project } from '../config/load-project.js';
import type { REPORTER_NAMES } from '../config/option-table.js';
import { UserError } from '../text/user-error.js';
import type { Reporter } from './events.js';
import { jsonReporter } from './json.js';
import { fileOutput, streamOutput, type Output } from './output.js';
import { createPaint, type Paint } from './paint.js';
import { terminalReporter } from './terminal.js';

type ReporterName = (typeof REPORTER_NAMES)[number];

const REPORTERS: Record<ReporterName, (output: Output, paint: Paint) => Reporter> = {
  default: terminalReporter,
  json: jsonReporter,
};

/** Refuses before the tests run, and not after, a place where no file can be. */
function reportFile(folder: string, written: string): string {
  const file = path.resolve(folder, written);
  let nearest = file;
  while (!existsSync(nearest) && nearest !== path.dirname(nearest)) nearest = path.dirname(nearest);
  const isFolder = statSync(nearest, { throwIfNoEntry: false })?.isDirectory() ?? false;
  if (isFolder === (nearest === file)) {
    const fault = isFolder ? 'is a folder' : 'is not a folder';
    throw new UserError(`Cannot write the report ${written}: ${nearest} ${fault}. Name another file.`);
  }
  return file;
}

/** One reporter that feeds all that the options ask for. */
export async function createReporter(project: Project): Promise<{ emit: Reporter; done: () => Promise<void> }> {
  const { reporter, colors } = project.options;
  const entries = [...new Set(reporter)].map(splitReporter);
  if (entries.every(({ file }) => file)) entries.unshift({ name: 'default' });
  const stdoutIsData = entries.some(({ name, file }) => !file && name !== 'default');

  const reporters = entries.map(({ name, file }) => {
    const create = REPORTERS[name as ReporterName];
    if (file) return create(fileOutput(reportFile(project.folderOf('reporter'), file)), createPaint(colors));
    const stream = stdoutIsData && name === 'default' ? process.stderr : process.stdout;
    return create(streamOutput(stream), createPaint(colors, stream));
  });
  const emit: Reporter = (event) => {
    for (const report of reporters) report(event);
  };
  return Promise.resolve({ emit, done: () => Promise.resolve() });
}
