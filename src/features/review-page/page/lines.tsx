import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { groupedCountOf } from '../../../model/text.js';
import type { Hunk } from '../../../model/verdict.js';
import { rowsOf, type Layout, type Line, type Row } from './line-rows.js';
import { LineText } from './line-text.js';

/** As in lines.css, for a line that does not wrap. */
const LINE_HEIGHT = 20;
const BLOCK_ROWS = 100;
const SIGNS = { context: '', removed: '−', added: '+' };

interface Props {
  /** What `text` is. */
  title: string;
  text: string;
  hunks?: Hunk[];
  layout: Layout;
}

/** Lines wrap, so that no change hides past the edge. Hence a block out of view is empty, and keeps its last height. */
function Block({ rows, isFirst, draw }: { rows: Row[]; isFirst: boolean; draw: (row: Row) => ComponentChildren }) {
  const block = useRef<HTMLDivElement>(null);
  const [isNear, setIsNear] = useState(isFirst);
  const [height, setHeight] = useState<number>();
  useLayoutEffect(() => {
    if (!block.current || isFirst) return;
    const observer = new IntersectionObserver(
      (entries) => {
        for (const { isIntersecting, boundingClientRect } of entries) {
          setIsNear(isIntersecting);
          if (!isIntersecting) setHeight(boundingClientRect.height);
        }
      },
      { root: block.current.closest('.scroller'), rootMargin: '1000px' },
    );
    observer.observe(block.current);
    return () => observer.disconnect();
  }, []);
  return (
    <div ref={block} style={{ height: isNear ? '' : `${height ?? rows.length * LINE_HEIGHT}px` }}>
      {isNear && rows.map(draw)}
    </div>
  );
}

function Cell({ line, numbers }: { line: Line | undefined; numbers: (number | undefined)[] }) {
  if (!line) return <div class="cell absent" />;
  return (
    <div class={`cell ${line.kind}`}>
      {numbers.map((number) => (
        <span class="number">{number}</span>
      ))}
      <span class="change">{SIGNS[line.kind]}</span>
      <code>
        <LineText line={line} />
      </code>
    </div>
  );
}

function Heads({ title, layout }: Pick<Props, 'title' | 'layout'>) {
  return (
    <div class={`heads ${layout === 'split' ? 'pair' : ''}`}>
      {layout !== 'log' && (
        <h3>
          <span class="failed">{SIGNS.removed}</span> Baseline
        </h3>
      )}
      <h3>
        {layout !== 'log' && <span class="new">{SIGNS.added} </span>}
        {title}
      </h3>
    </div>
  );
}

export function Lines({ title, text, hunks, layout }: Props) {
  const view = useRef<HTMLDivElement>(null);
  const [unfolded, setUnfolded] = useState(new Set<number>());

  function unfold(first: number): void {
    setUnfolded(new Set([...unfolded, first]));
    // The button goes, and would take the keyboard's place in the page with it.
    view.current?.closest<HTMLElement>('.scroller')?.focus();
  }
  function draw(row: Row) {
    if ('fold' in row) {
      return (
        <button class="fold" onClick={() => unfold(row.fold)}>
          Show {groupedCountOf(row.count, 'equal line')}
        </button>
      );
    }
    if ('line' in row) {
      const { oldNumber, newNumber } = row.line;
      return <Cell line={row.line} numbers={layout === 'log' ? [newNumber] : [oldNumber, newNumber]} />;
    }
    return (
      <div class="pair">
        <Cell line={row.left} numbers={[row.left?.oldNumber]} />
        <Cell line={row.right} numbers={[row.right?.newNumber]} />
      </div>
    );
  }

  const blocks = useMemo(() => {
    const rows = rowsOf(text, hunks ?? [], layout, unfolded);
    return Array.from({ length: Math.ceil(rows.length / BLOCK_ROWS) }, (_, index) => {
      const own = rows.slice(index * BLOCK_ROWS, (index + 1) * BLOCK_ROWS);
      return <Block key={`${layout} ${index} ${own.length}`} rows={own} isFirst={index === 0} draw={draw} />;
    });
  }, [text, hunks, layout, unfolded]);
  return (
    <div class="lines" ref={view}>
      <Heads title={title} layout={layout} />
      {blocks}
    </div>
  );
}
