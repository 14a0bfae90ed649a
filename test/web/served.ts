// Starts `run-unittests serve` in a throwaway project, and talks to it over plain HTTP.
import { once } from 'node:events';
import { request, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Action, ActionResult, Detail, Item, Overview } from '../../src/features/review-page/protocol.js';
import type { Project } from '../project.js';

export async function startServer(project: Project, args: string[] = []) {
  const child = project.start(['serve', '--port', '0', ...args]);
  let stderr = '';
  child.stderr.on('data', (more: string) => (stderr += more));
  const [printed] = (await once(child.stdout, 'data')) as [string];
  child.stdout.resume();
  const url = new URL(/http:\S+/.exec(printed)?.[0] ?? '');
  const authorization = `Bearer ${url.searchParams.get('token')}`;

  async function open(path: string, headers: OutgoingHttpHeaders = { authorization }, body?: string) {
    const sent = request(new URL(path, url), { method: body === undefined ? 'GET' : 'POST', headers, agent: false });
    // A refusal may close the connection before the whole body has gone.
    sent.on('error', () => undefined).end(body);
    return ((await once(sent, 'response')) as [IncomingMessage])[0];
  }

  async function send(...args: Parameters<typeof open>) {
    const response = await open(...args);
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  const get = async <T>(path: string) => JSON.parse((await send(path)).body) as T;
  const overview = () => get<Overview>('/api/overview');

  /**
   * Makes an edit, and gives the overview once the server has announced it and no run is under way. The caller checks
   * the overview: to wait here for the right one would turn every wrong one into a timeout.
   */
  async function afterEvent(edit: () => unknown): Promise<Overview> {
    const events = await open('/api/events');
    let isFirst = true;
    for await (const chunk of events) {
      if (!String(chunk).includes('event: change')) continue;
      const seen = await overview();
      if (isFirst) await edit();
      else if (!seen.isRunning) return seen;
      isFirst = false;
    }
    throw new Error('The events ended.');
  }

  return {
    child,
    url,
    authorization,
    stderr: () => stderr,
    send,
    get,
    overview,
    afterEvent,
    detail: (id: string) => get<Detail>(`/api/item?id=${encodeURIComponent(id)}`),
    async act(type: Action['type'], items: Pick<Item, 'id' | 'version'>[]) {
      const { body } = await send('/api/action', { authorization }, JSON.stringify({ type, items }));
      return JSON.parse(body) as ActionResult;
    },
  };
}
