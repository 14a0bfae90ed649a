import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { spellUnsafe } from '../../../diff/diff-spelling.js';
import { groupedCountOf, numeral } from '../../../model/text.js';
import type { Action, Item } from '../protocol.js';
import { KEYS } from './keys.js';
import { ACTIONS } from './statuses.js';

export interface Request {
  type: Action['type'];
  items: Item[];
}

const MAX_NAMED = 8;
const EFFECTS: Partial<Record<Action['type'], string>> = {
  accept: 'They become the baselines, whether or not you have opened them.',
  reject: 'Pending and new logs are discarded. The baselines stay.',
  delete: 'Only what you have committed can be brought back.',
};

function Dialog({ title, onClose, children }: { title: string; onClose: () => void; children: ComponentChildren }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-labelledby="dialog-title" onClose={onClose}>
      <form method="dialog">
        <h2 id="dialog-title">{title}</h2>
        {children}
      </form>
    </dialog>
  );
}

export function Confirmation(props: { request: Request; onConfirm: () => void; onClose: () => void }) {
  const { type, items } = props.request;
  const kinds = new Set(items.map(({ kind }) => (kind === 'test' ? 'log' : kind)));
  const [noun = 'item'] = kinds.size === 1 ? kinds : [];
  return (
    <Dialog title={`${ACTIONS[type].label} ${groupedCountOf(items.length, noun)}?`} onClose={props.onClose}>
      <p>{EFFECTS[type]}</p>
      <ul>
        {items.slice(0, MAX_NAMED).map(({ id }) => (
          <li key={id}>{spellUnsafe(id)}</li>
        ))}
        {items.length > MAX_NAMED && <li>and {numeral(items.length - MAX_NAMED)} more</li>}
      </ul>
      <div class="buttons">
        <button>Cancel</button>
        <button class={type} onClick={props.onConfirm}>
          {ACTIONS[type].label}
        </button>
      </div>
    </Dialog>
  );
}

export function KeyList({ isReadOnly, onClose }: { isReadOnly: boolean; onClose: () => void }) {
  return (
    <Dialog title="Keys" onClose={onClose}>
      <dl>
        {KEYS.filter(({ changes }) => !(changes && isReadOnly)).map(({ keys, does }) => (
          <>
            <dt>
              {keys.split(' ').map((key) => (
                <kbd>{key}</kbd>
              ))}
            </dt>
            <dd>{does}</dd>
          </>
        ))}
      </dl>
      <div class="buttons">
        <button>Close</button>
      </div>
    </Dialog>
  );
}
