import { test } from 'node:test';
import { checkRealProject, MODERN_TSCONFIG } from './real-project.js';

const files = {
  'tsconfig.json': MODERN_TSCONFIG,
  // The routes and the scenarios must see one copy of this.
  'src/visits.ts': `
export enum Outcome { Admitted = 'admitted', Refused = 'refused' }
export const visits: Outcome[] = [];`,
  'src/routes/public/prices/index.ts': `
import type { FastifyInstance } from 'fastify';

const querystring = { type: 'object', required: ['count'], properties: { count: { type: 'integer' } } };

export default async function prices(app: FastifyInstance) {
  app.get<{ Querystring: { count: number } }>('/', { schema: { querystring } }, async ({ query }) => ({
    cents: query.count * 250,
  }));
}`,
  'src/routes/members/autohooks.ts': `
import type { FastifyInstance } from 'fastify';

export default async function hooks(app: FastifyInstance) {
  app.addHook('onSend', async (_request, reply) => void reply.header('cache-control', 'no-store'));
}`,
  'src/routes/members/door.ts': `
import bcrypt from 'bcrypt';
import type { FastifyInstance } from 'fastify';
import { Outcome, visits } from '../../visits.js';

export default async function door(app: FastifyInstance) {
  const hash = await bcrypt.hash('open-sesame', 4);
  app.post<{ Body: { word: string } }>('/door', async ({ body }, reply) => {
    const isRight = await bcrypt.compare(body.word, hash);
    visits.push(isRight ? Outcome.Admitted : Outcome.Refused);
    return reply.code(isRight ? 200 : 403).send({ rounds: bcrypt.getRounds(hash) });
  });
}`,
  'src/scenarios.ts': `
import { join } from 'node:path';
import autoload from '@fastify/autoload';
import Fastify from 'fastify';
import { visits } from './visits.js';

const build = (folder: string) =>
  Fastify().register(autoload, { dir: join(import.meta.dirname, 'routes', folder), autoHooks: true });

export async function door() {
  const app = build('.');
  const address = await app.listen({ port: 0, host: '127.0.0.1' });
  const answers = [];
  for (const word of ['open-sesame', 'open-barley']) {
    const answer = await fetch(address + '/members/door', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ word }),
    });
    answers.push([answer.status, answer.headers.get('cache-control'), await answer.json()]);
  }
  await app.close();
  return { answers, visits };
}

export async function prices() {
  const app = build('public');
  return [(await app.inject('/prices?count=3')).json(), (await app.inject('/prices?count=x')).json().message];
}

export const injected = () => build('public').inject('/prices?count=2');`,
};

test('Fastify with autoload and a native addon', (t) =>
  checkRealProject(t, {
    packages: ['fastify', '@fastify/autoload', 'bcrypt'],
    files,
    values: {
      door: {
        answers: [
          [200, 'no-store', { rounds: 4 }],
          [403, 'no-store', { rounds: 4 }],
        ],
        visits: ['admitted', 'refused'],
      },
      prices: [{ cents: 750 }, 'querystring/count must be integer'],
    },
    outputs: {
      injected: `{
  statusCode: 200,
  headers: {
    "content-type": "application/json; charset=utf-8",
    "content-length": "13",
    date: "<TIMESTAMP>",
  },
  body: '{"cents":500}',
  [request]: "GET /prices?count=2",
}`,
    },
    needProcess: ['door'],
    change: { file: 'src/routes/public/prices/index.ts', from: '250', to: '260', fails: ['prices', 'injected'] },
  }));
