import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as CliProgress from 'cli-progress';
import { messageOf, UserError } from '../model/user-error.js';

/** Where a reporter's text goes. */
export interface Output {
  write(text: string): void;
  /** Shown only on a terminal. */
  progress(done: number, total: number, failed: number): void;
  /** `complete` is false when the run broke off. */
  close(complete: boolean): void;
}

const BATCH_MS = 50;

/** Writes when the run has ended, so that one which broke off leaves no partial report. */
export function fileOutput(file: string): Output {
  let text = '';
  return {
    write: (more) => (text += more),
    progress: () => undefined,
    close(complete) {
      if (!complete) return;
      try {
        mkdirSync(path.dirname(file), { recursive: true });
        writeFileSync(file, text);
      } catch (error) {
        throw new UserError(`Cannot write the report ${file}: ${messageOf(error)}`, { cause: error });
      }
    },
  };
}

function startBar(stream: NodeJS.WriteStream, total: number) {
  const { MultiBar, Presets } = createRequire(import.meta.filename)('#lib/cli-progress') as typeof CliProgress;
  // Only a MultiBar can print lines above itself. `linewrap` leaves the terminal's own wrapping alone.
  const screen = new MultiBar(
    {
      stream,
      format: '{bar} {value}/{total} | {failed} failed | {duration_formatted}',
      barsize: 30,
      clearOnComplete: true,
      forceRedraw: true,
      linewrap: true,
    },
    Presets.shades_classic,
  );
  return { screen, bar: screen.create(total, 0, { failed: 0 }) };
}

/** Gathers text into few writes, since one for each test would take longer than the tests. */
export function streamOutput(stream: NodeJS.WriteStream): Output {
  let text = '';
  let timer: NodeJS.Timeout | undefined;
  let live: ReturnType<typeof startBar> | undefined;

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    if (text && live) live.screen.log(text);
    else if (text) stream.write(text);
    text = '';
  }

  return {
    write(more) {
      text += more;
      timer ??= setTimeout(flush, BATCH_MS);
    },
    progress(done, total, failed) {
      if (total === 0 || !stream.isTTY || process.env.TERM === 'dumb') return;
      live ??= startBar(stream, total);
      live.bar.update(done, { failed });
    },
    close() {
      live?.screen.update();
      live?.screen.stop();
      live = undefined;
      flush();
    },
  };
}
