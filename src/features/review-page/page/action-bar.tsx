import { useState } from 'preact/hooks';
import { numeral } from '../../../model/text.js';
import type { Action, Item } from '../protocol.js';
import type { Request } from './dialogs.js';
import { useKeys } from './keys.js';
import { ACTIONS, EVERY_ACTION } from './statuses.js';

export interface Acting {
  isBusy: boolean;
  onRequest: (request: Request) => void;
}

const KEY_OF: Partial<Record<Action['type'], string>> = { accept: 'a', reject: 'r' };

export const allowing = (items: Item[], type: Action['type']): Item[] =>
  items.filter(({ actions }) => actions.includes(type));

/** Acts on what is shown. If `content` changes on screen, nothing is decided until the reader has said so. */
export function ActionBar({ items, content, isBusy, onRequest }: Acting & { items: Item[]; content: string }) {
  const [seen, setSeen] = useState(content);
  const types = EVERY_ACTION.filter((type) => allowing(items, type).length > 0);
  const isUnseen = seen !== content && types.some((type) => KEY_OF[type]);
  const isHeld = (type: Action['type']) => isBusy || (isUnseen && type !== 'run');
  function request(type: Action['type']): void {
    if (types.includes(type) && !isHeld(type)) onRequest({ type, items: allowing(items, type) });
  }
  useKeys({ a: () => request('accept'), r: () => request('reject'), s: () => setSeen(content) });
  return (
    <>
      <div class="buttons">
        {types.map((type) => (
          <button
            key={type}
            class={type}
            aria-disabled={isHeld(type)}
            aria-keyshortcuts={KEY_OF[type]}
            onClick={() => request(type)}
          >
            {ACTIONS[type].label}
            {items.length > 1 && ` ${numeral(allowing(items, type).length)}`}
            {KEY_OF[type] && <kbd aria-hidden="true">{KEY_OF[type]}</kbd>}
          </button>
        ))}
      </div>
      {isUnseen && (
        <div class="notice swapped" role="alert">
          <span>This changed while it was on screen. Read it again before you accept or reject it.</span>
          <button aria-keyshortcuts="s" onClick={() => setSeen(content)}>
            I have seen it<kbd aria-hidden="true">s</kbd>
          </button>
        </div>
      )}
    </>
  );
}
