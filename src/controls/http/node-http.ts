// Takes the requests of `node:http` and `node:https`.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { ReadableStream } from 'node:stream/web';
import { urlToHttpOptions } from 'node:url';
import { FetchResponse, getRawRequest, type RequestController } from '@mswjs/interceptors';
import { ClientRequestInterceptor } from '@mswjs/interceptors/ClientRequest';
import { getClientRequestBodyStream } from '@mswjs/interceptors/utils/node';
import type { Undo } from '../control.js';
import { undoAll, wrap, type Method } from '../intercept.js';
import { nextTurn } from '../real-time.js';
import type { Clients } from './clients.js';
import { codingOf, through, withoutZstd } from './codings.js';
import { headerOf, type Answer, type HeaderList, type Sent } from './exchange.js';
import { addressOf } from './own-servers.js';

/** The library keeps the caller's agent and options, which hold its proxy and certificates, in private fields. */
interface Intercepted extends http.ClientRequest {
  agent: { customAgent?: http.RequestOptions['agent'] };
  socket: Socket & { connectionOptions: http.RequestOptions };
}

const REAL = { 'http:': http.request, 'https:': https.request };

const isWholeUrl = (path: unknown) => typeof path === 'string' && /^https?:\/\//.test(path);

async function sendFor(
  raw: Intercepted,
  { headers, body }: Sent,
  signal: AbortSignal,
  clients: Clients,
): Promise<Answer> {
  const options = raw.socket.connectionOptions;
  const { method, path } = raw;
  const accepted = headerOf(headers, 'accept-encoding');
  const request = clients.allow(() =>
    REAL[raw.protocol as keyof typeof REAL]({
      ...options,
      method,
      path,
      signal,
      timeout: undefined,
      agent: raw.agent.customAgent ?? (options.createConnection ? undefined : false),
      headers: { ...Object.fromEntries(headers), ...(accepted && { 'accept-encoding': withoutZstd(accepted) }) },
    }),
  );
  // An error after the answer has begun comes out of its body too.
  request.on('error', () => undefined).end(body.length > 0 ? body : undefined);
  const [response] = (await once(request, 'response')) as [http.IncomingMessage];
  const { statusCode: status = 0, statusMessage: statusText = '', rawHeaders } = response;
  const list: HeaderList = rawHeaders.flatMap((name, at) => (at % 2 ? [] : [[name, rawHeaders[at + 1] ?? '']]));
  const decoder = codingOf(response.headers['content-encoding'])?.decode();
  return { status, statusText, headers: list, body: through(response, decoder) };
}

/** Compresses the body again. Its length may have changed by that, or by the loss of a credential. */
async function responseOf({ body, ...head }: Answer, method: string): Promise<Response> {
  if (method === 'HEAD' || !FetchResponse.isResponseWithBody(head.status)) return new FetchResponse(null, head);
  const coding = codingOf(headerOf(head.headers, 'content-encoding'));
  if (headerOf(head.headers, 'content-length') === undefined)
    return new FetchResponse(ReadableStream.from(through(body, coding?.encode())), head);

  const chunks: Uint8Array[] = [];
  try {
    for await (const chunk of body) chunks.push(chunk);
  } catch (error) {
    return new FetchResponse(ReadableStream.from(through(thenFailing(chunks, error), coding?.encode())), head);
  }
  const whole = coding ? coding.encodeWhole(Buffer.concat(chunks)) : Buffer.concat(chunks);
  const headers: HeaderList = head.headers.map(([name, value]) => [
    name,
    name.toLowerCase() === 'content-length' ? String(whole.length) : value,
  ]);
  return new FetchResponse(whole, { ...head, headers });
}

async function* thenFailing(chunks: Uint8Array[], error: unknown): AsyncGenerator<Uint8Array> {
  yield* chunks;
  await nextTurn();
  throw error;
}

async function answer(request: Request, controller: RequestController, clients: Clients): Promise<void> {
  const raw = getRawRequest(request) as Intercepted;
  const { socket } = raw;
  const { method } = request;
  // The library tells HTTPS by the port alone. A request to a proxy has the whole URL as its path.
  const url = isWholeUrl(raw.path) ? request.url : request.url.replace(/^https?:/, raw.protocol);
  if (clients.isOwn({ ...addressOf(new URL(url)), path: socket.connectionOptions.socketPath })) return;
  const leaving = new AbortController();
  try {
    if (request.headers.has('upgrade') || method === 'CONNECT') {
      const remedy = 'Replace that client with a fake, or set recordHttp: false.';
      throw clients.refuse(
        `recordHttp cannot record a WebSocket or a tunnel, so the one to ${new URL(url).host} was stopped. ${remedy}`,
      );
    }
    socket.once('close', () => leaving.abort());
    // A client starts its timeout, and may send its body, only once it is connected.
    process.nextTick(() => {
      Object.assign(socket, { connecting: false }).emit('connect');
      if (request.headers.has('expect')) raw.emit('continue');
    });
    const headers = [...request.headers].filter(([name]) => name !== 'expect');
    const reading = request.body ? buffer(request.body) : buffer(getClientRequestBodyStream(request));
    const sent = reading.then((body) => ({ method, url, headers, body }));
    const given = await clients.ask(sent, async (signal) => sendFor(raw, await sent, signal, clients), leaving.signal);
    controller.respondWith(await responseOf(given, method));
  } catch (error) {
    controller.errorWith(leaving.signal.aborted ? undefined : error);
  }
}

/** Stands in front of the interceptor, whose sockets are not quite real ones, and takes the test's own servers past it. */
function sorting(module: typeof http | typeof https, name: 'request' | 'get', clients: Clients) {
  const real = module[name] as Method;
  const protocol = module === https ? 'https:' : 'http:';
  return () =>
    wrap(module, name, (intercepted, self, args) => {
      const [first, second] = args;
      const url = typeof first === 'string' || first instanceof URL ? new URL(first) : undefined;
      const options = { ...(url && urlToHttpOptions(url)), ...((url ? second : first) as http.RequestOptions) };
      const port = options.port || (module === https ? 443 : 80);
      if (clients.isOwn({ host: options.hostname ?? options.host, port, path: options.socketPath }))
        return real.apply(self, args);
      // Left to itself, the library would put the proxy's address in front of that URL.
      return intercepted.apply(self, !url && isWholeUrl(options.path) ? [`${protocol}//localhost`, ...args] : args);
    });
}

export function interceptNodeHttp(clients: Clients): Undo {
  const sorters = [http, https].flatMap((module) => [
    sorting(module, 'request', clients),
    sorting(module, 'get', clients),
  ]);
  const interceptor = new ClientRequestInterceptor();
  // Under its usual key, the project's own msw or nock would take this interceptor for theirs.
  Reflect.set(interceptor, 'symbol', Symbol('recordHttp'));
  interceptor.apply();
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the library awaits its listeners
  interceptor.on('request', ({ request, controller }) => answer(request, controller, clients));
  const undos = sorters.map((install) => install());
  return () => {
    undoAll(undos);
    interceptor.dispose();
    Reflect.deleteProperty(globalThis, Reflect.get(interceptor, 'symbol') as symbol);
  };
}
