import type { ComponentChildren } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { spellUnsafe } from '../../../diff/diff-spelling.js';
import { numeral } from '../../../model/text.js';
import type { Group, Item } from '../protocol.js';
import { addressOf } from './address.js';
import { titleOf } from './group-view.js';
import { useKeys } from './keys.js';
import { EVERY_STATUS, type Filter, passes, STATUSES } from './statuses.js';

const GROUPS_AT_ONCE = 50;
const PREVIEW_LENGTH = 120;

interface Props {
  query: string;
  onQuery: (query: string) => void;
  filter: Filter;
  onFilter: (filter: Filter) => void;
  /** What the search found, before the filter. */
  found: Item[];
  groups: Group[];
  selectedGroup?: Group;
  children: ComponentChildren;
}

function labelOf(filter: Filter): string {
  return filter === 'all' ? 'All' : filter === 'waiting' ? 'To review' : STATUSES[filter].label;
}

export function Sidebar({ query, onQuery, filter, onFilter, found, groups, selectedGroup, children }: Props) {
  const field = useRef<HTMLInputElement>(null);
  const [listed, setListed] = useState(GROUPS_AT_ONCE);
  useKeys({ '/': () => (field.current?.focus(), field.current?.select()) });

  function leaveField(event: KeyboardEvent): void {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    if (event.key === 'Escape') onQuery('');
    field.current?.blur();
    document.querySelector<HTMLElement>('.tree')?.focus();
  }

  return (
    <nav aria-label="Tests">
      <input
        ref={field}
        type="search"
        aria-label="Search names and logs"
        placeholder="Search names and logs"
        aria-keyshortcuts="/"
        value={query}
        onInput={(event) => onQuery(event.currentTarget.value)}
        onKeyDown={leaveField}
      />
      <div class="filters" role="group" aria-label="Status">
        {(['waiting', 'all', ...EVERY_STATUS] as const).map((choice) => {
          const count = found.filter((item) => passes(item, choice)).length;
          if (count === 0 && choice !== filter && choice !== 'all') return null;
          return (
            <button key={choice} aria-pressed={choice === filter} onClick={() => onFilter(choice)}>
              {labelOf(choice)} <b class={choice}>{numeral(count)}</b>
            </button>
          );
        })}
      </div>
      {groups.length > 0 && (
        <div class="groups">
          {groups.slice(0, listed).map((group) => (
            <a key={group.id} href={addressOf({ kind: 'group', id: group.id })} aria-current={group === selectedGroup}>
              {titleOf(group)}
              <code>{spellUnsafe((group.added[0] ?? group.removed[0] ?? '').slice(0, PREVIEW_LENGTH))}</code>
            </a>
          ))}
          {groups.length > listed && (
            <button class="fold" onClick={() => setListed(listed + GROUPS_AT_ONCE)}>
              Show more groups
            </button>
          )}
        </div>
      )}
      {children}
    </nav>
  );
}
