// Puts a window's members on the global object, which then is `window`.
import type { Undo } from '../control.js';
import { saveProperty, undoAll } from '../intercept.js';
import { namesOf, type DomWindow } from './window.js';

const { defineProperty } = Reflect;

/** Some versions of Node have these too, but the document takes only the window's. Any other global stays Node's. */
const REPLACED = new Set(
  `Blob CloseEvent CustomEvent DOMException ErrorEvent Event EventTarget File FormData MessageEvent Navigator Storage
  WebSocket localStorage navigator sessionStorage`.split(/\s+/),
);
const FRAME_MS = 16;

export const isFromWindow = (name: string): boolean => REPLACED.has(name) || !(name in globalThis);

const plain = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true });

/** On the global timers, so that whatever controls those controls the frames too. */
function animationFrames() {
  const timers = new Map<number, NodeJS.Timeout>();
  return {
    requestAnimationFrame(callback: (time: number) => void): number {
      const timer = setTimeout(() => callback(performance.now()), FRAME_MS);
      return timers.set(timers.size + 1, timer).size;
    },
    cancelAnimationFrame: (id: number) => clearTimeout(timers.get(id)),
  };
}

function memberOf(window: DomWindow, name: string): PropertyDescriptor {
  const value: unknown = Reflect.get(window, name);
  if (typeof value === 'function') return plain(/^[A-Z]/.test(name) ? value : value.bind(window));
  return {
    configurable: true,
    get: () => Reflect.get(window, name) as unknown,
    // A test may replace even what is read-only in a browser.
    set: (given: unknown) => void (Reflect.set(window, name, given) || defineProperty(globalThis, name, plain(given))),
  };
}

export function exposeWindow(window: DomWindow): Undo {
  const members = new Map<string | symbol, PropertyDescriptor>();
  for (const name of namesOf(window)) if (isFromWindow(name)) members.set(name, memberOf(window, name));
  for (const name of ['window', 'self', 'top', 'parent', 'frames']) members.set(name, plain(globalThis));
  for (const [name, value] of Object.entries(animationFrames())) members.set(name, plain(value));
  // jsdom recognises a window by this symbol, which it checks in `new MouseEvent('click', { view: window })`.
  const mark = Object.getOwnPropertySymbols(window).find(({ description }) => description === 'impl');
  if (mark) members.set(mark, plain(Reflect.get(window, mark)));
  defineProperty(window.document, 'defaultView', plain(globalThis));

  const undos = [...members.keys()].map((key) => saveProperty(globalThis, key));
  for (const [key, member] of members) defineProperty(globalThis, key, member);
  return () => undoAll(undos);
}
