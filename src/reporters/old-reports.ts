// A report is written when a run ends. If the run never does, CI would publish the one that an earlier run left.
import { lstatSync, readFileSync, realpathSync, rmSync, statSync, truncateSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/load-project.js';
import { looksLikeLog } from '../log/log-file.js';
import { isFile } from '../model/paths.js';
import { messageOf, UserError } from '../model/user-error.js';
import { splitReporter } from '../options/reporter-names.js';

/** Names that no report may have. */
export const SOURCE_OR_CONFIG = /\.(?:[cm]?[jt]sx?|fact)$|[\\/](?:package|tsconfig|difflogtest\.config)\.json$/;

function mayBeReport(file: string): boolean {
  // Such as /dev/stdout, which leads to whatever file the output goes to.
  if (/^\/(?:dev|proc)\//.test(file) || !isFile(file)) return false;
  const real = realpathSync(file);
  if (SOURCE_OR_CONFIG.test(real) || /[\\/](?:environment|format)\.json$/.test(real)) return false;
  return !real.endsWith('.txt') || !looksLikeLog(readFileSync(real, 'utf8'));
}

/** Removes the files of these `name=file` entries, apart from `inputs`, which the command is to read. */
export function discardReports(entries: string[], folder: string, inputs: string[]): void {
  for (const written of entries.flatMap((entry) => splitReporter(entry).file ?? [])) {
    const file = path.resolve(folder, written);
    if (inputs.includes(file) || !mayBeReport(file)) continue;
    try {
      truncateSync(file);
      // A link, or a file that is mounted into a container, has to stay where it is.
      if (lstatSync(file).isFile() && statSync(file).dev === statSync(path.dirname(file)).dev) rmSync(file);
    } catch (error) {
      throw new UserError(`Cannot write the report ${written}: ${messageOf(error)}`, { cause: error });
    }
  }
}

/** Before a run of this project. `inputs` start at the current folder. */
export function discardReportsOf(project: Project, inputs: string[] = []): void {
  const { reporter, timings } = project.options;
  const read = inputs.map((file) => path.resolve(file));
  if (timings) read.push(path.resolve(project.folderOf('timings'), timings));
  discardReports(reporter, project.folderOf('reporter'), read);
}
