import path from 'node:path';
import { createInterface } from 'node:readline/promises';
import { INTERRUPTED } from '../../commands/interrupt.js';
import { reviewLogs } from '../../commands/review.js';
import { assertCompatible } from '../../config/compatible-options.js';
import { CONFIG_FILE_NAMES } from '../../config/config-names.js';
import { withGlobalSetup } from '../../config/global-setup.js';
import type { Project } from '../../config/load-project.js';
import { loadParser } from '../../discovery/load-parser.js';
import { importedFiles } from '../../loader/import-file.js';
import { messageOf, UserError } from '../../model/user-error.js';
import { printable } from '../../reporters/printable.js';
import type { Feature, Mode } from '../../run/feature.js';
import { Watcher } from '../../run/watcher.js';
import { commandOf, KEY_HELP, startOfRun, statusText, type Command as KeyCommand } from './watch-screen.js';
import { WatchSession, type Scope } from './watch-session.js';
import { watchProject } from './watched.js';

type Command = Exclude<KeyCommand, 'help'>;

const { stdin, stderr } = process;
const say = (text: string) => stderr.write(`${text}\n`);

/** `--watch`: turns edits and keys into runs, one at a time. */
class WatchLoop {
  readonly #commands: Command[] = [];
  #changed?: string[];
  #wake?: () => void;
  #running?: AbortController;
  #filter = '';

  constructor(
    private readonly features: Feature[],
    private readonly targets: string[],
    private readonly footer?: string,
  ) {}

  /** A key ends the run in progress, which may be stuck. */
  readonly command = (command: Command): void => {
    this.#commands.push(command);
    this.#running?.abort();
    this.#wake?.();
  };

  readonly noteChanges = (paths: string[]): void => {
    this.#changed = [...(this.#changed ?? []), ...paths];
    this.#wake?.();
  };

  listen(isOn: boolean): void {
    if (stdin.isTTY) stdin.setRawMode(isOn);
    if (isOn) stdin.on('data', this.#onKeys).resume();
    else stdin.off('data', this.#onKeys).pause();
  }

  /** Works until the user leaves, which gives an exit code, or the options have to be read again. */
  async serve(project: Project, watcher: Watcher): Promise<number | undefined> {
    const session = new WatchSession(project, this.features, this.targets);
    const isOfOptions = (file: string) =>
      importedFiles.has(file) || CONFIG_FILE_NAMES.includes(path.relative(project.root, file));
    try {
      for (let scope: Scope = 'all'; ;) {
        await this.#run(session, scope, watcher);
        const command = await this.next();
        if (command === 'quit' || command === 'interrupt') return command === 'quit' ? 0 : INTERRUPTED;
        if (command === 'filter') await this.#withoutKeys(() => this.#askForFilter());
        if (command === 'review') await this.#withoutKeys(() => reviewLogs(project, this.targets));
        scope = command === 'filter' ? 'all' : command === 'review' ? 'failed' : command;
        if (typeof scope === 'object' && scope.changed.some(isOfOptions)) return undefined;
        // Packages that were installed meanwhile need new workers.
        if (typeof scope === 'object' && scope.changed.some((file) => file.includes('node_modules')))
          await session.close();
      }
    } finally {
      await session.close();
    }
  }

  async next(): Promise<Command | { changed: string[] }> {
    while (this.#commands.length === 0 && !this.#changed) await new Promise<void>((wake) => (this.#wake = wake));
    const command = this.#commands.shift();
    if (command) return command;
    const changed = this.#changed ?? [];
    this.#changed = undefined;
    return { changed };
  }

  readonly #onKeys = (keys: Buffer): void => {
    const command = commandOf(keys.toString().charAt(0));
    if (command === 'help') say(KEY_HELP);
    else if (command) this.command(command);
  };

  async #run(session: WatchSession, scope: Scope, watcher: Watcher): Promise<void> {
    const { signal } = (this.#running = new AbortController());
    session.filter = this.#filter;
    try {
      const hasRun = await session.run(scope, signal, () => stderr.write(startOfRun()));
      if (!hasRun) return;
    } catch (error) {
      if (signal.aborted) return;
      say(`\nerror: ${printable(messageOf(error))}`);
    } finally {
      this.#running = undefined;
      watchProject(watcher, session.project, [...session.inputs(), ...importedFiles]);
    }
    loadParser();
    say(statusText([...session.failing.values()], this.#filter, this.footer));
  }

  async #withoutKeys(work: () => Promise<unknown>): Promise<void> {
    this.listen(false);
    await work().catch((error: unknown) => say(`error: ${printable(messageOf(error))}`));
    this.listen(true);
  }

  async #askForFilter(): Promise<void> {
    const lines = createInterface({ input: stdin, output: stderr });
    const closed = new Promise<undefined>((resolve) => lines.once('close', () => resolve(undefined)));
    this.#filter =
      (await Promise.race([lines.question('Part of a file or test name (empty for all): '), closed]))?.trim() ??
      this.#filter;
    lines.close();
  }
}

export const watchAndRun: Mode['run'] = async (first, features, { targets, signal, reload, footer }) => {
  let project: Project | undefined = first;
  if (first.options.dryRun) throw new UserError('--watch runs tests, and --dry-run does not. Leave one out.');
  assertCompatible(first.options, true);
  const loop = new WatchLoop(features, targets, footer);
  const watcher = new Watcher({ quietMs: 25, onChange: loop.noteChanges });
  signal.addEventListener('abort', () => loop.command('interrupt'));
  watchProject(watcher, project);
  loop.listen(true);
  try {
    for (;;) {
      try {
        const current = project ?? (await reload());
        const exitCode = await withGlobalSetup(current, () => loop.serve(current, watcher));
        if (exitCode !== undefined) return exitCode;
      } catch (error) {
        say(`\nerror: ${printable(messageOf(error))}\nWatching for changes. q quit`);
        watchProject(watcher, first, [...importedFiles]);
        const command = await loop.next();
        if (command === 'quit' || command === 'interrupt') return command === 'quit' ? 0 : INTERRUPTED;
      }
      project = undefined;
    }
  } finally {
    loop.listen(false);
    watcher.close();
  }
};
