// Where the page gets its data: from the server, or from the report that it is part of.
import type { Action, ActionResult, Context, Detail, Embedded, Overview, Refusal } from '../protocol.js';
import { holdsText } from '../search.js';

export interface Source {
  overview(): Promise<Overview>;
  detail(id: string): Promise<Detail>;
  context(id: string): Promise<Context>;
  search(text: string): Promise<string[]>;
  /** Absent in a report. */
  live?: {
    act(action: Action): Promise<ActionResult>;
    /** Listens for as long as the page is in view, and connects again after a break. */
    listen(onChange: () => void, onBreak: (error: unknown) => void): Promise<never>;
  };
}

export class Refused extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

const RECONNECT_MS = 1000;

const visibilityChange = () =>
  new Promise((resolve) => document.addEventListener('visibilitychange', resolve, { once: true }));

/** `onAdmitted` is called when the server has taken the token. */
export function serverSource(token: string, onAdmitted: () => void): Source {
  async function request(path: string, action?: Action, signal?: AbortSignal): Promise<Response> {
    const response = await fetch(`/api/${path}`, {
      signal,
      headers: { Authorization: `Bearer ${token}`, ...(action && { 'Content-Type': 'application/json' }) },
      ...(action && { method: 'POST', body: JSON.stringify(action) }),
    });
    if (response.ok) return response;
    const isJson = response.headers.get('Content-Type')?.includes('json');
    throw new Refused(isJson ? ((await response.json()) as Refusal).error : response.statusText, response.status);
  }
  const json = async <T>(path: string, action?: Action) => (await (await request(path, action)).json()) as T;

  // EventSource cannot send the token in a header.
  async function readEvents(onChange: () => void, signal: AbortSignal): Promise<void> {
    const reader = (await request('events', undefined, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
    onAdmitted();
    let rest = '';
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      const events = (rest + chunk.value).split('\n\n');
      rest = events.pop() ?? '';
      if (events.some((event) => /^event: change$/m.test(event))) onChange();
    }
    throw new Error('The server closed the connection.');
  }

  return {
    overview: () => json('overview'),
    detail: (id) => json(`item?${new URLSearchParams({ id })}`),
    context: (id) => json(`context?${new URLSearchParams({ id })}`),
    search: (text) => json(`search?${new URLSearchParams({ text })}`),
    live: {
      act: (action) => json('action', action),
      async listen(onChange, onBreak) {
        // A browser has six connections to a server for all its tabs, so a hidden tab gives its own back.
        let connection = new AbortController();
        document.addEventListener('visibilitychange', () => document.hidden && connection.abort());
        for (;;) {
          while (document.hidden) await visibilityChange();
          const { signal } = (connection = new AbortController());
          await readEvents(onChange, signal).catch((error) => signal.aborted || onBreak(error));
          if (!signal.aborted) await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
        }
      },
    },
  };
}

export function reportSource({ overview, details, contexts }: Embedded): Source {
  const contextOf = new Map(contexts);
  const byId = new Map(details.map((detail) => [detail.item.id, detail]));
  return {
    overview: () => Promise.resolve(overview),
    detail(id) {
      const detail = byId.get(id);
      return detail ? Promise.resolve(detail) : Promise.reject(new Error('This report does not hold its text.'));
    },
    context: (id) => Promise.resolve(contextOf.get(id) ?? {}),
    search: (text) => Promise.resolve(details.filter((each) => holdsText(each, text)).map(({ item }) => item.id)),
  };
}
