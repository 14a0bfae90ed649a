import { useLayoutEffect } from 'preact/hooks';

export const KEYS = [
  { keys: 'j k', does: 'Next and previous' },
  { keys: 'a', does: 'Accept what is shown', changes: true },
  { keys: 'r', does: 'Reject what is shown', changes: true },
  { keys: 's', does: 'Say that you have seen a text that changed on screen', changes: true },
  { keys: '/', does: 'Search. Enter or Escape leaves the field' },
  { keys: '↑ ↓ ← →', does: 'Move, fold and unfold in the tree' },
  { keys: '?', does: 'This list' },
];

/** A key that is held down may move on, but must not decide one log after another. */
const REPEATING = ['j', 'k'];

export function useKeys(handlers: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const handler = handlers[event.key];
      if (!handler || event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.target instanceof HTMLInputElement || document.querySelector('dialog[open]')) return;
      event.preventDefault();
      if (!event.repeat || REPEATING.includes(event.key)) handler();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  });
}
