// A stand-in for a remote API. It runs in the process of our own tests, so it is not a server of the test under test.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo, Server } from 'node:net';
import { buffer } from 'node:stream/consumers';
import type { TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import zlib from 'node:zlib';

export const ISSUED_TOKEN = 'issued-9f8e7d6c5b4a';
export const ISSUED_COOKIE = 'cookie-1a2b3c4d5e6f';
const encoded = (part: object) => Buffer.from(JSON.stringify(part)).toString('base64url');
const ISSUED_JWT = `${encoded({ alg: 'HS256' })}.${encoded({ sub: 'ann' })}.LEAKsignature0123456789`;

/** A key and its certificate, in one text. */
function selfSigned(): string {
  const args = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout - -subj /CN=localhost';
  const more = ['-addext', 'subjectAltName=IP:127.0.0.1'];
  return execFileSync('openssl', [...args.split(' '), ...more], { encoding: 'utf8', stdio: 'pipe' });
}

export async function startRemote(t: Pick<TestContext, 'after'>) {
  const state = { requests: [] as string[], price: 5 };
  const counts = new Map<string, number>();

  async function answer(request: http.IncomingMessage, response: http.ServerResponse): Promise<unknown> {
    const { pathname, searchParams, search } = new URL(request.url ?? '', 'http://localhost');
    const body = await buffer(request);
    state.requests.push(`${request.method} ${request.url}`);
    response.setHeader('access-control-allow-origin', '*');
    const json = (value: unknown, status = 200) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
    const packed = (coding: string, pack: (text: string) => Buffer) =>
      response.setHeader('content-encoding', coding).end(pack('packed '.repeat(3)));
    switch (pathname) {
      case '/price':
        return json({ price: state.price });
      case '/echo':
        return json({ method: request.method, got: body.toString() });
      case '/size':
        return json({ isFilled: body.length > 0 });
      case '/count':
        return json(counts.set(search, (counts.get(search) ?? 0) + 1).get(search));
      case '/now':
        return json({ at: new Date().toISOString(), created: Math.floor(Date.now() / 1000) });
      case '/status':
        return response.writeHead(Number(searchParams.get('is'))).end();
      case '/moved':
        return response.writeHead(Number(searchParams.get('by')), { location: '/echo' }).end();
      case '/gzip':
        return packed('gzip', zlib.gzipSync);
      case '/br':
        return packed('br', zlib.brotliCompressSync);
      case '/bytes':
        return response.end(Buffer.from([0, 255, 128, 10]));
      case '/slow':
        await sleep(300);
        return json('slow');
      case '/never':
        return undefined;
      case '/reset':
        return request.socket.destroy();
      case '/cut':
        response.write('half');
        await sleep(50);
        return request.socket.destroy();
      case '/events':
      case '/endless':
        response.writeHead(200, { 'content-type': 'text/event-stream' });
        for (const word of ['one', 'two']) {
          response.write(`data: ${word}\n\n`);
          await sleep(150);
        }
        return pathname === '/events' && response.end();
      case '/login':
        response.setHeader('set-cookie', `sid=${ISSUED_COOKIE}; HttpOnly`);
        return json({ access_token: ISSUED_TOKEN });
      case '/tokens':
        return json({ access_token: ISSUED_TOKEN, refresh_token: 'issued-0a1b2c3d4e5f', id_token: ISSUED_JWT });
      case '/ticket':
        return json({ ticket: 'LEAK of the server' });
      default:
        return json({ isKnown: request.headers.authorization === `Bearer ${ISSUED_TOKEN}` });
    }
  }

  const pem = selfSigned();
  const listener: http.RequestListener = (request, response) => void answer(request, response).catch(() => undefined);
  const servers = [http.createServer(listener), https.createServer({ key: pem, cert: pem }, listener)];
  const hostOf = async (server: Server) => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return `127.0.0.1:${(server.address() as AddressInfo).port}`;
  };
  const [plain, secure] = await Promise.all(servers.map(hostOf));
  const stop = () => servers.forEach((server) => server.close().closeAllConnections());
  t.after(stop);
  const certificate = pem.slice(pem.indexOf('-----BEGIN CERTIFICATE'));
  return Object.assign(state, { url: `http://${plain}`, secureUrl: `https://${secure}`, certificate, stop });
}
