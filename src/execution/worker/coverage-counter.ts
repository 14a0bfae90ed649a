import type { Profiler } from 'node:inspector';
import { hashOf } from '../../loader/disk-cache.js';
import { asPath } from '../../model/paths.js';
import { messageOf } from '../../model/user-error.js';
import type { ProjectScript, ScriptCounts } from '../../model/script-counts.js';
import type { Channel } from './channel.js';
import { openSession } from './inspector-session.js';

interface Known {
  key: string;
  script: ProjectScript;
  /** The generation in which the runner last got it. */
  sentIn?: number;
}

/** Has V8 count what runs in this thread or process, and reports the project's part after each test. */
export class CoverageCounter {
  readonly #session = openSession();
  /** By length and file, since V8 does not say which id it gives a script, and one file may have several. */
  readonly #unclaimed = new Map<string, Known>();
  readonly #byId = new Map<string, Known | undefined>();

  constructor() {
    this.#session.ask('Profiler.enable');
    this.#session.ask('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  }

  readonly add = (script: ProjectScript): void => {
    const { file, source, code, length } = script;
    this.#unclaimed.set(`${length} ${file}`, { key: hashOf(file, source, code), script });
  };

  reportAtEnd(channel: Channel): void {
    channel.beforeEnd.push((ending) => {
      try {
        // Taking the counts resets them. A test that moves is counted where it starts again.
        const taken = this.#take();
        if (ending.type === 'move') return;
        const coverage = taken.map(({ known, functions }): ScriptCounts => {
          const isNew = known.sentIn !== channel.job.generation;
          known.sentIn = channel.job.generation;
          return { key: known.key, functions, script: isNew ? known.script : undefined };
        });
        channel.remark({ coverage });
      } catch (error) {
        channel.remark({ warnings: [`is missing from the coverage: ${messageOf(error)}`] });
      }
    });
  }

  /** For a process that reports only once. */
  takeWithScripts(): ScriptCounts[] {
    return this.#take().map(({ known: { key, script }, functions }) => ({ key, script, functions }));
  }

  #take(): { known: Known; functions: Profiler.FunctionCoverage[] }[] {
    const { result } = this.#session.ask('Profiler.takePreciseCoverage') as Profiler.TakePreciseCoverageReturnType;
    return result.flatMap(({ scriptId, url, functions }) => {
      if (!this.#byId.has(scriptId)) {
        // The first report of a script opens with the range of all of it.
        this.#byId.set(scriptId, this.#unclaimed.get(`${functions[0]?.ranges[0]?.endOffset} ${asPath(url)}`));
      }
      const known = this.#byId.get(scriptId);
      return known ? [{ known, functions }] : [];
    });
  }
}
