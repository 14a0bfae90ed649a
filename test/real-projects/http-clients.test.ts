import { test } from 'node:test';
import { checkRealProject, MODERN_TSCONFIG } from './real-project.js';

const files = {
  'tsconfig.json': MODERN_TSCONFIG,
  'src/server.ts': `
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';

export async function withServer<T>(use: (origin: string) => Promise<T>) {
  const server = createServer(async (request, response) => {
    if (request.url === '/old') return response.writeHead(307, { location: '/sum' }).end();
    if (request.url === '/cut') return request.destroy();
    if (request.url === '/packed') return response.setHeader('content-encoding', 'gzip').end(gzipSync('Unpacked'));
    if (request.url !== '/sum') return response.writeHead(404).end('Nothing here');
    const numbers = (await json(request)) as number[];
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ sum: numbers.reduce((a, b) => a + b, 0) }));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return use('http://127.0.0.1:' + (server.address() as AddressInfo).port).finally(() => server.close());
}`,
  'src/scenarios.ts': `
import axios from 'axios';
import got from 'got';
import * as undici from 'undici';
import { withServer } from './server.js';

const headers = { authorization: 'Bearer open-sesame' };
const post = { method: 'POST', body: '[1,2]', headers } as const;

export const byAxios = () =>
  withServer(async (baseURL) => {
    const client = axios.create({ baseURL, proxy: false });
    return [(await client.post('/old', [1, 2])).data, await client.get('/gone').catch((error) => error.status)];
  });

export const byGot = () =>
  withServer(async (prefixUrl) => {
    const client = got.extend({ prefixUrl });
    return [await client.post('old', { json: [3, 4] }).json(), await client('gone').catch((error) => error.code)];
  });

export const byUndici = () =>
  withServer(async (origin) => {
    const pool = new undici.Pool(origin);
    const sum = await (await pool.request({ path: '/sum', ...post })).body.json();
    await pool.close();
    const followed = await undici.fetch(origin + '/old', post);
    return [sum, followed.redirected, await followed.json()];
  });

export const gotResponse = () =>
  withServer((origin) => got.post(origin + '/old', { json: [1, 2], headers, responseType: 'json' }));
export const gotUnpacked = () => withServer((origin) => got(origin + '/packed'));
export const gotNoAnswer = () => withServer((origin) => got.post(origin + '/cut', { headers }).catch((error) => error));
export const gotError = () => withServer((origin) => got(origin + '/gone', { headers }).catch((error) => error));
export const undiciResponse = () => withServer((origin) => undici.request(origin + '/sum', post));`,
};

test('axios, got and undici against a local server', (t) =>
  checkRealProject(t, {
    packages: ['axios', 'got', 'undici'],
    files,
    values: {
      byAxios: [{ sum: 3 }, 404],
      byGot: [{ sum: 7 }, 'ERR_NON_2XX_3XX_RESPONSE'],
      byUndici: [{ sum: 3 }, true, { sum: 3 }],
    },
    outputs: {
      gotResponse: `Response {
  statusCode: 200,
  headers: {
    "content-type": "application/json",
    date: "<TIMESTAMP>",
    "content-length": "9",
  },
  redirects: 1,
  body: {
    sum: 3,
  },
  [request]: "POST http://127.0.0.1:<PORT>/sum",
  [sent]: [
    1,
    2,
  ],
}`,
      gotUnpacked: `Response {
  statusCode: 200,
  headers: {
    date: "<TIMESTAMP>",
  },
  body: "Unpacked",
  [request]: "GET http://127.0.0.1:<PORT>/packed",
}`,
      gotNoAnswer: `RequestError("socket hang up") {
  code: "ECONNRESET",
  [request]: "POST http://127.0.0.1:<PORT>/cut",
  [cause]: Error("socket hang up") {
    code: "ECONNRESET",
  },
}`,
      gotError: `HTTPError("Request failed with status code 404 (Not Found): GET http://127.0.0.1:<PORT>/gone") {
  code: "ERR_NON_2XX_3XX_RESPONSE",
  [response]: Response {
    statusCode: 404,
    headers: {
      date: "<TIMESTAMP>",
      "transfer-encoding": "chunked",
    },
    body: "Nothing here",
    [request]: "GET http://127.0.0.1:<PORT>/gone",
  },
}`,
      undiciResponse: `{
  statusCode: 200,
  statusText: "OK",
  headers: {
    "content-type": "application/json",
    date: "<TIMESTAMP>",
    "content-length": "9",
  },
  trailers: {},
  body: BodyReadable [
    '{"sum":3}',
  ],
}`,
    },
    needProcess: [],
    change: {
      file: 'src/server.ts',
      from: 'a + b, 0',
      to: 'a + b, 1',
      fails: ['byAxios', 'byGot', 'byUndici', 'gotResponse', 'undiciResponse'],
    },
  }));
