import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { spellUnsafe } from '../../../diff/diff-spelling.js';
import { numeral } from '../../../model/text.js';
import type { Item } from '../protocol.js';
import { addressOf } from './address.js';
import { EVERY_STATUS, STATUSES } from './statuses.js';
import { type Branch, branchKeysOf, type TreeRow, treeRowsOf } from './tree-rows.js';

/** As in sidebar.css. */
const ROW_HEIGHT = 26;
const SPARE_ROWS = 10;

function Counts({ counts }: Pick<Branch, 'counts'>) {
  return EVERY_STATUS.filter((status) => counts[status]).map((status) => (
    <span key={status} class={`count ${status}`} title={STATUSES[status].label}>
      <span aria-hidden="true">{STATUSES[status].sign}</span>
      {numeral(counts[status] ?? 0)}
      <span class="unseen"> {STATUSES[status].label}</span>
    </span>
  ));
}

/** Only the rows in view are in the document. */
export function Tree({ root, selected, onSelect }: { root: Branch; selected?: Item; onSelect: (item: Item) => void }) {
  const view = useRef<HTMLDivElement>(null);
  const [folded, setFolded] = useState(new Set<string>());
  const [cursor, setCursor] = useState<string>();
  const [top, setTop] = useState(0);
  const rows = useMemo(() => treeRowsOf(root, folded), [root, folded]);
  const at = useMemo(() => rows.findIndex(({ key }) => key === cursor), [rows, cursor]);

  useLayoutEffect(() => {
    if (!selected) return;
    const above = branchKeysOf(selected);
    if (above.some((key) => folded.has(key))) setFolded(new Set([...folded].filter((key) => !above.includes(key))));
    setCursor(selected.id);
  }, [selected?.id]);

  useLayoutEffect(() => {
    const element = view.current;
    if (!element || at < 0) return;
    const least = (at + 2) * ROW_HEIGHT - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, least), (at - 1) * ROW_HEIGHT);
    setTop(element.scrollTop);
  }, [cursor, at < 0]);

  function moveTo(row: TreeRow | undefined): void {
    if (!row) return;
    setCursor(row.key);
    if ('item' in row) onSelect(row.item);
  }
  function choose(row: TreeRow): void {
    moveTo(row);
    if ('item' in row) return;
    const next = new Set(folded);
    if (!next.delete(row.key)) next.add(row.key);
    setFolded(next);
  }
  function onClick(event: MouseEvent, row: TreeRow): void {
    // With one of these keys, the browser opens the link elsewhere.
    if (event.target instanceof HTMLAnchorElement && (event.ctrlKey || event.metaKey || event.shiftKey)) return;
    event.preventDefault();
    // A link would lose the focus when its row scrolls out of the document.
    view.current?.focus();
    choose(row);
  }
  function onKeyDown(event: KeyboardEvent): void {
    const row = rows[at];
    const isOpen = row && 'branch' in row && !folded.has(row.key);
    const parent = () => rows.slice(0, at).findLast(({ depth }) => depth < (row?.depth ?? 0));
    const handler = {
      ArrowDown: () => moveTo(rows[at + 1]),
      ArrowUp: () => moveTo(rows[at - 1]),
      ArrowLeft: () => (isOpen ? choose(row) : moveTo(parent())),
      ArrowRight: () => (isOpen ? moveTo(rows[at + 1]) : row && choose(row)),
      Enter: () => row && choose(row),
      Home: () => moveTo(rows[0]),
      End: () => moveTo(rows.at(-1)),
    }[event.key];
    if (!handler || event.altKey) return;
    event.preventDefault();
    handler();
  }

  const size = Math.ceil(screen.height / ROW_HEIGHT) + 2 * SPARE_ROWS;
  const first = Math.max(0, Math.min(Math.floor(top / ROW_HEIGHT) - SPARE_ROWS, rows.length - size));
  return (
    <div
      class="tree"
      role="tree"
      aria-label="Tests and facts"
      aria-activedescendant={at >= first && at < first + size ? `row-${at}` : undefined}
      tabIndex={0}
      ref={view}
      onScroll={(event) => setTop(event.currentTarget.scrollTop)}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: `${rows.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>
        {rows.slice(first, first + size).map((row, index) => {
          const name = spellUnsafe('item' in row ? row.item.name : row.branch.name);
          return (
            <div
              key={row.key}
              id={`row-${first + index}`}
              role="treeitem"
              class={row.key === cursor ? 'cursor' : undefined}
              aria-level={row.depth + 1}
              aria-posinset={row.position}
              aria-setsize={row.siblings}
              aria-selected={row.key === selected?.id}
              aria-expanded={'branch' in row ? !folded.has(row.key) : undefined}
              style={{ paddingLeft: `${8 + row.depth * 14}px` }}
              onClick={(event) => onClick(event, row)}
            >
              {'item' in row ? (
                <span class={`sign ${row.item.status}`} role="img" aria-label={STATUSES[row.item.status].label}>
                  {STATUSES[row.item.status].sign}
                </span>
              ) : (
                <span class="sign twist" />
              )}
              {'item' in row ? (
                <a class="name" title={name} href={addressOf({ kind: 'test', id: row.item.id })} tabIndex={-1}>
                  {name}
                </a>
              ) : (
                <span class="name" title={name}>
                  {name}
                </span>
              )}
              {'branch' in row && <Counts counts={row.branch.counts} />}
            </div>
          );
        })}
      </div>
    </div>
  );
}
