// A window only reports what a handler throws. This makes it an uncaught error, unless the page listens for errors itself.
import { before } from '../intercept.js';
import type { DomWindow } from './window.js';

type ListenerOptions = { once?: boolean; signal?: AbortSignal } | undefined;

export function failOnErrors(window: DomWindow): void {
  const listeners = new Map<unknown, ListenerOptions>();
  window.addEventListener('error', (event) => {
    const isHeard = window.onerror || [...listeners.values()].some((options) => !options?.signal?.aborted);
    for (const [listener, options] of listeners) if (options?.once) listeners.delete(listener);
    // The event of an image that failed to load has no `error`.
    if (!isHeard && 'error' in event) process.emit('uncaughtException', event.error as Error);
  });
  before(window, 'addEventListener', (_, args) => {
    if (args[0] === 'error' && args[1]) listeners.set(args[1], args[2] as ListenerOptions);
  });
  before(window, 'removeEventListener', (_, args) => {
    if (args[0] === 'error') listeners.delete(args[1]);
  });
}
