import { useMemo } from 'preact/hooks';
import { spellUnsafe } from '../../../diff/diff-spelling.js';
import { numeral } from '../../../model/text.js';
import type { Item } from '../protocol.js';
import { type Acting, ActionBar } from './action-bar.js';
import { ContextPanels, ContextSummary, plainText } from './context-view.js';
import { FileView } from './files-view.js';
import type { Layout } from './line-rows.js';
import { Lines } from './lines.js';
import { useContextOf, useDetail } from './live-data.js';
import type { Source } from './source.js';
import { STATUSES } from './statuses.js';

const LAYOUTS: Record<Layout, string> = { split: 'Side by side', unified: 'Unified', log: 'Whole log' };

function titleOfText({ kind, status }: Item): string {
  if (kind !== 'test') return kind === 'fact' ? 'Recorded fact' : 'Record';
  if (status === 'failed') return 'Unfinished log, which cannot be accepted';
  return status === 'changed' || status === 'new' ? 'New log' : 'Baseline';
}

interface Props extends Acting {
  source: Source;
  item: Item;
  layout: Layout;
  onLayout: (layout: Layout) => void;
}

export function ItemView({ source, item, layout, onLayout, ...acting }: Props) {
  const { detail, error } = useDetail(source, item);
  const context = useContextOf(source, item);
  const { status, name } = detail?.item ?? item;
  const hunks = detail?.hunks?.length ? detail.hunks : undefined;
  const changes = useMemo(() => hunks?.flatMap(({ lines }) => lines), [hunks]);
  const content = useMemo(() => JSON.stringify([detail?.text, hunks, detail?.error, detail?.files]), [detail]);
  const count = (kind: string) => numeral(changes?.filter((line) => line.kind === kind).length ?? 0);
  const problem = error ?? detail?.error;
  return (
    <>
      <div class="heading">
        <div class="title">
          <h2>{spellUnsafe(name)}</h2>
          <span class={`badge ${status}`}>{STATUSES[status].label}</span>
          <p>
            <span>{spellUnsafe(detail?.place ?? 'Loading…')}</span>
            {detail && <ContextSummary {...context} />}
          </p>
        </div>
        {detail && <ActionBar items={[detail.item]} content={content} {...acting} />}
      </div>
      {hunks && (
        <div class="toolbar">
          <span class="new">+{count('added')}</span>
          <span class="failed">−{count('removed')}</span>
          <span class="hint">against the baseline</span>
          <div class="choices" role="group" aria-label="Layout">
            {(Object.keys(LAYOUTS) as Layout[]).map((choice) => (
              <button key={choice} aria-pressed={choice === layout} onClick={() => onLayout(choice)}>
                {LAYOUTS[choice]}
              </button>
            ))}
          </div>
        </div>
      )}
      <section class="scroller" aria-label="Log" tabIndex={0}>
        {problem && <pre class={`problem ${status}`}>{plainText(problem)}</pre>}
        {detail && (detail.text || hunks) && (
          <Lines title={titleOfText(detail.item)} text={detail.text} hunks={hunks} layout={hunks ? layout : 'log'} />
        )}
        {detail?.text === '' && !hunks && !problem && <p class="empty">It has no log yet. Run it to make one.</p>}
        {detail?.files?.map((file) => (
          <FileView key={file.name} file={file} layout={layout} />
        ))}
        {detail && <ContextPanels {...context} />}
      </section>
    </>
  );
}
