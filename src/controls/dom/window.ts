/** What we use of a window of jsdom or happy-dom. */
export interface DomWindow extends EventTarget {
  document: { readyState: string };
  location: { href: string };
  onerror: unknown;
  Blob: typeof Blob;
  DOMException: typeof DOMException;
  EventTarget: typeof EventTarget;
  FormData: typeof FormData;
}

/** Its own and inherited members, without the library's private ones. */
export function namesOf(window: DomWindow): string[] {
  const names = new Set<string>();
  let owner: object | null = window;
  for (; owner && owner !== Object.prototype; owner = Reflect.getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) if (!name.startsWith('_')) names.add(name);
  }
  return [...names];
}
