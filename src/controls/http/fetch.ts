// The library's own interceptor for fetch cannot follow the redirect of a request with a body, so this does that part.
import { FetchResponse } from '@mswjs/interceptors';
import type { Undo } from '../control.js';
import { wrap } from '../intercept.js';
import type { Clients } from './clients.js';
import { withoutZstd } from './codings.js';
import { headerOf, type Answer, type Send, type Sent } from './exchange.js';
import { addressOf } from './own-servers.js';

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const OF_THE_BODY = /^content-/;
const OF_THE_ORIGIN = /^(?:authorization|proxy-authorization|cookie|host)$/;

const failure = (why: string) => new TypeError('fetch failed', { cause: new Error(why) });

/** The next request, by the rules of the Fetch standard. */
function redirected(sent: Sent, status: number, location: string): Sent {
  const url = URL.canParse(location, sent.url) ? new URL(location, sent.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw failure('URL scheme must be a HTTP(S) scheme');
  const becomesGet = status === 303 ? sent.method !== 'HEAD' : status < 303 && sent.method === 'POST';
  const isElsewhere = url.origin !== new URL(sent.url).origin;
  const headers = sent.headers.filter(
    ([name]) => !(becomesGet && OF_THE_BODY.test(name)) && !(isElsewhere && OF_THE_ORIGIN.test(name)),
  );
  return { ...sent, url: url.href, headers, ...(becomesGet && { method: 'GET', body: Buffer.alloc(0) }) };
}

function streamOf(body: Answer['body'], onCancel: () => void): ReadableStream<Uint8Array> {
  const chunks = (async function* () {
    yield* body;
  })();
  return new ReadableStream({
    type: 'bytes',
    async pull(controller) {
      const next = await chunks.next();
      if (!next.done) return controller.enqueue(new Uint8Array(next.value));
      controller.close();
      controller.byobRequest?.respond(0);
    },
    cancel: onCancel,
  });
}

function responseOf({ body, ...head }: Answer, sent: Sent, hops: number, onCancel: () => void): Response {
  const hasBody = sent.method !== 'HEAD' && FetchResponse.isResponseWithBody(head.status);
  const url = sent.url.replace(/#.*/s, '');
  const response = new FetchResponse(hasBody ? streamOf(body, onCancel) : null, { ...head, url });
  Object.setPrototypeOf(response, Response.prototype);
  // On some versions of Node the library's `url` is enumerable, and so would show in a log.
  return Object.defineProperties(response, {
    url: { value: url, enumerable: false },
    redirected: { value: hops > 0 },
    type: { value: 'basic' },
  });
}

async function recordedFetch(real: typeof fetch, clients: Clients, request: Request, init?: RequestInit) {
  request.signal.throwIfAborted();
  const leaving = new AbortController();
  request.signal.addEventListener('abort', () => leaving.abort(request.signal.reason));
  const { method, url, redirect } = request;
  const headers = [...request.headers];
  let next: Promise<Sent> = request.arrayBuffer().then((body) => ({ method, url, headers, body: Buffer.from(body) }));

  const send: Send = async (signal) => {
    const sent = await next;
    const headers = new Headers(sent.headers);
    // Left to itself, fetch asks for other codings on each version of Node.
    if (!headers.has('range'))
      headers.set('accept-encoding', withoutZstd(headers.get('accept-encoding') ?? 'gzip, deflate'));
    const body = sent.body.length > 0 ? sent.body : undefined;
    const options = {
      method: sent.method,
      headers,
      body,
      signal,
      redirect: 'manual',
      dispatcher: init?.dispatcher,
    } as const;
    const response = await clients.allow(() => real(sent.url, options));
    const { status, statusText } = response;
    return { status, statusText, headers: [...response.headers], body: response.body ?? [] };
  };

  for (let hops = 0, isOwn = false; ; hops++) {
    const answer = await (isOwn ? send(leaving.signal) : clients.ask(next, send, leaving.signal));
    const sent: Sent = await next;
    const location = REDIRECTS.includes(answer.status) ? headerOf(answer.headers, 'location') : undefined;
    if (location === undefined || redirect === 'manual') {
      // The request follows the caller's signal only for as long as something refers to it.
      return responseOf(answer, sent, hops, () => leaving.abort(request.signal.reason));
    }
    if (redirect === 'error') throw failure('unexpected redirect');
    if (hops === MOST_REDIRECTS) throw failure('redirect count exceeded');
    const hop = redirected(sent, answer.status, location);
    isOwn = clients.isOwn(addressOf(new URL(hop.url)));
    next = Promise.resolve(hop);
  }
}

/** `current` gives those of the running test, since a shared package may keep this `fetch` for later ones. */
export function interceptFetch(current: () => Clients | undefined): Undo | undefined {
  return wrap(globalThis, 'fetch', (real, self, args) => {
    const [input, init] = args as Parameters<typeof fetch>;
    const given = input instanceof Request ? input.url : String(input);
    const url = URL.canParse(given) ? new URL(given) : undefined;
    const clients = current();
    if (!clients || !url || !/^https?:$/.test(url.protocol) || clients.isOwn(addressOf(url)))
      return real.apply(self, args);
    return (async () => recordedFetch(real as typeof fetch, clients, new Request(input, init), init))();
  });
}
