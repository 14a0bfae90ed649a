import { useMemo, useState } from 'preact/hooks';
import { spellUnsafe } from '../../../diff/diff-spelling.js';
import { groupedCountOf, numeral } from '../../../model/text.js';
import type { Hunk } from '../../../model/verdict.js';
import type { Group, Item } from '../protocol.js';
import { ActionBar, type Acting } from './action-bar.js';
import { addressOf } from './address.js';
import { Lines } from './lines.js';

const LISTED_AT_ONCE = 200;

export function titleOf({ removed, added, itemIds }: Group): string {
  const lines = Math.max(removed.length, added.length);
  return `${lines === 1 ? 'This line' : `These ${numeral(lines)} lines`} changed in ${groupedCountOf(itemIds.length, 'log')}`;
}

function hunkOf({ removed, added }: Group): Hunk {
  const lines = [
    ...removed.map((text) => ({ kind: 'removed' as const, text })),
    ...added.map((text) => ({ kind: 'added' as const, text })),
  ];
  return { oldStart: 1, oldLines: removed.length, newStart: 1, newLines: added.length, lines };
}

export function GroupView({ group, byId, ...acting }: Acting & { group: Group; byId: Map<string, Item> }) {
  const [listed, setListed] = useState(LISTED_AT_ONCE);
  const items = useMemo(() => group.itemIds.flatMap((id) => byId.get(id) ?? []), [group, byId]);
  const hunks = useMemo(() => [hunkOf(group)], [group]);
  return (
    <>
      <div class="heading">
        <div class="title">
          <h2>{titleOf(group)}</h2>
          <p>Nothing else changed in them.</p>
        </div>
        <ActionBar items={items} content={JSON.stringify(group)} {...acting} />
      </div>
      <section class="scroller group" aria-label="The shared change" tabIndex={0}>
        <Lines title="New logs" text="" hunks={hunks} layout="unified" />
        <ul>
          {items.slice(0, listed).map(({ id }) => (
            <li key={id}>
              <a href={addressOf({ kind: 'test', id })}>{spellUnsafe(id)}</a>
            </li>
          ))}
        </ul>
        {items.length > listed && (
          <button class="fold" onClick={() => setListed(listed + LISTED_AT_ONCE)}>
            Show more of the other {numeral(items.length - listed)}
          </button>
        )}
      </section>
    </>
  );
}
