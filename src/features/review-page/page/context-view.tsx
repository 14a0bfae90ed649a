// What stands around a log: its test's time, console output and source.
import { spellUnsafe } from '../../../diff/diff-spelling.js';
import { groupedCountOf } from '../../../model/text.js';
import type { Context } from '../protocol.js';
import { linesOf } from './line-rows.js';

const COLOUR_CODE = new RegExp(`${String.fromCharCode(27)}\\[[\\d;]*m`, 'g');

const timeOf = (ms: number): string => (ms < 1000 ? `${ms || '<1'} ms` : `${(ms / 1000).toFixed(1)} s`);

export const plainText = (text: string): string => linesOf(text.replace(COLOUR_CODE, '')).map(spellUnsafe).join('\n');

/** The panels follow the log, which may be long. */
function Jump({ to, children }: { to: string; children: string }) {
  return (
    <button class="jump" onClick={() => document.getElementById(to)?.focus()}>
      {children}
    </button>
  );
}

export function ContextSummary({ lastRun, source }: Context) {
  return (
    <>
      {lastRun && <span>Last run took {timeOf(lastRun.durationMs)}</span>}
      {lastRun?.console && <Jump to="console">Console output</Jump>}
      {source && <Jump to="source">Source</Jump>}
    </>
  );
}

export function ContextPanels({ lastRun, source, error }: Context & { error?: string }) {
  return (
    <>
      {error && <p class="empty">Its source and console output cannot be shown: {error}</p>}
      {lastRun?.console && (
        <div class="panel" id="console" tabIndex={-1}>
          <h3>Console output</h3>
          <pre>{plainText(lastRun.console)}</pre>
        </div>
      )}
      {source && (
        <div class="panel" id="source" tabIndex={-1}>
          <h3>Source</h3>
          {source.text.split('\n').map((text, index) => (
            <div class="source-line">
              <span class="number">{source.line + index}</span>
              <code>{spellUnsafe(text)}</code>
            </div>
          ))}
          {source.linesLeftOut > 0 && <p class="empty">And {groupedCountOf(source.linesLeftOut, 'more line')}.</p>}
        </div>
      )}
    </>
  );
}
