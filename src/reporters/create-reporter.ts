import { statSync } from 'node:fs';
import path from 'node:path';
import { nearestExisting, pathWithin } from '../model/paths.js';
import { isReporterName, type ReporterName, splitReporter } from '../options/reporter-names.js';
import type { Project } from '../config/load-project.js';
import type { Reporter } from '../model/events.js';
import { UserError } from '../model/user-error.js';
import { githubReporter, withoutCommands } from './github.js';
import { jsonReporter } from './json.js';
import { junitReporter } from './junit.js';
import { SOURCE_OR_CONFIG } from './old-reports.js';
import { fileOutput, streamOutput, type Output } from './output.js';
import { createPaint, type Paint } from './paint.js';
import { runningReporter } from './running.js';
import { tapReporter } from './tap.js';
import { teeReporter } from './tee.js';
import { terminalReporter } from './terminal.js';
import { loadUserReporter, userReporter } from './user-module.js';

type Entry = ReturnType<typeof splitReporter>;

/** `done` is to be awaited after the `end` event. */
export interface OpenReporter {
  emit: Reporter;
  done: () => Promise<void>;
}

/** Starts a reporter that a feature brings, if one has this name. */
type OtherReporters = (name: string, output: Output) => Promise<OpenReporter> | undefined;

interface Setting {
  paint: Paint;
  root: string;
  diff: boolean;
  tee: boolean;
}

const REPORTERS: Record<Exclude<ReporterName, 'html'>, (output: Output, setting: Setting) => Reporter> = {
  default: (output, { paint, diff, tee }) => terminalReporter(output, paint, { diff, tee, verbose: false }),
  verbose: (output, { paint, diff, tee }) => terminalReporter(output, paint, { diff, tee, verbose: true }),
  json: jsonReporter,
  junit: junitReporter,
  tap: tapReporter,
  github: (output, { root }) => githubReporter(output, root),
};

const isTerminal = ({ name, file }: Entry) => !file && (name === 'default' || name === 'verbose');
const isData = (entry: Entry) => !entry.file && !isTerminal(entry) && entry.name !== 'github';

/** Refuses before the tests run, and not after, a place where no file can be. */
function reportFile(project: Project, written: string): string {
  const file = path.resolve(project.folderOf('reporter'), written);
  const isStored = pathWithin(project.logsDir, file) !== undefined && /\.txt$|environment\.json$/.test(file);
  if (isStored || SOURCE_OR_CONFIG.test(file)) {
    throw new UserError(
      `Cannot write the report ${written}: that is the name of a log, a fact file, a source or a config. Name another file.`,
    );
  }
  const nearest = nearestExisting(file);
  const isFolder = statSync(nearest, { throwIfNoEntry: false })?.isDirectory() ?? false;
  if (isFolder === (nearest === file)) {
    const fault = isFolder ? 'is a folder' : 'is not a folder';
    throw new UserError(`Cannot write the report ${written}: ${nearest} ${fault}. Name another file.`);
  }
  return file;
}

function refuseSharing(entries: Entry[]): void {
  const places = new Map<string, string>();
  // A module may well print nothing.
  for (const { name, file } of entries.filter((entry) => entry.file ?? (isData(entry) && isReporterName(entry.name)))) {
    const place = file ?? 'stdout';
    const other = places.get(place);
    if (other)
      throw new UserError(`The reporters ${other} and ${name} both write to ${place}. Give one its own =file.`);
    places.set(place, name);
  }
}

/** The reporters that were asked for and those that come by themselves, with absolute files. */
function entriesOf(project: Project, inActions: boolean): Entry[] {
  const entries = [...new Set(project.options.reporter)]
    .filter((entry, _, all) => entry !== 'default' || !all.includes('verbose'))
    .map(splitReporter)
    .map(({ name, file }) => ({ name, file: file && reportFile(project, file) }));
  if (entries.some(({ name, file }) => name === 'html' && !file)) {
    throw new UserError('The html reporter writes a file. Name one, as in --reporter html=report.html.');
  }
  refuseSharing(entries);
  const needsTerminal = !entries.some((entry) => isTerminal(entry) || isData(entry));
  const needsGithub = inActions && !entries.some(({ name }) => name === 'github');
  return [...(needsTerminal ? [{ name: 'default' }] : []), ...entries, ...(needsGithub ? [{ name: 'github' }] : [])];
}

/** One reporter that feeds all that the options ask for. */
export async function createReporter(project: Project, others: OtherReporters): Promise<OpenReporter> {
  const { root } = project;
  const { colors, diff, tee, showExceptions } = project.options;
  const inActions = process.env.GITHUB_ACTIONS === 'true';
  const entries = entriesOf(project, inActions);
  const hasCommands = inActions || entries.some(({ name, file }) => name === 'github' && !file);
  const open = (stream: NodeJS.WriteStream) =>
    hasCommands ? withoutCommands(streamOutput(stream)) : streamOutput(stream);

  // Live lines share the terminal reporter's output, which keeps them above its progress bar.
  const screenStream = entries.some(isData) ? process.stderr : process.stdout;
  const screen = open(screenStream);
  const screenPaint = createPaint(colors, screenStream);
  const reporters: Reporter[] = tee || showExceptions ? [teeReporter(screen, screenPaint)] : [];
  const endings: (() => Promise<void>)[] = [];

  function outputOf(entry: Entry): Output {
    if (entry.file) return fileOutput(entry.file);
    if (entry.name === 'github') return streamOutput(screenStream);
    return isTerminal(entry) ? screen : open(process.stdout);
  }

  for (const entry of entries) {
    const { name, file } = entry;
    if (isReporterName(name) && name !== 'html') {
      const paint = file ? createPaint(colors) : screenPaint;
      reporters.push(REPORTERS[name](outputOf(entry), { paint, root, diff, tee: tee && !file }));
    } else {
      const output = outputOf(entry);
      const { emit, done } =
        (await others(name, output)) ??
        userReporter(name, await loadUserReporter(name, project.folderOf('reporter'), root), output);
      reporters.push(emit);
      endings.push(done);
    }
  }

  reporters.push(runningReporter(screen, screenPaint));

  return {
    emit(event) {
      for (const report of reporters) report(event);
      if (event.type === 'end' || event.type === 'abort') screen.close(event.type === 'end');
    },
    async done() {
      const results = await Promise.allSettled(endings.map((end) => end()));
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    },
  };
}
