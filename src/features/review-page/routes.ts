import { randomBytes, randomUUID } from 'node:crypto';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { streamSSE } from 'hono/streaming';
import { messageOf } from '../../model/user-error.js';
import { BASE_POLICY, readPageFile, shellOf } from './page-files.js';
import type { Refusal } from './protocol.js';
import { checkSender, checkToken, isOwnVisit, isToken, readAction, refusal } from './requests.js';
import type { Review } from './review.js';

const HEADERS = {
  'Content-Security-Policy': `${BASE_POLICY}; script-src 'self'; style-src 'self'; connect-src 'self'; frame-ancestors 'none'`,
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cross-Origin-Opener-Policy': 'same-origin',
};

function shellWith(pad?: string): string {
  const meta = pad
    ? `<meta name="pad" content="${pad}">
`
    : '';
  return shellOf({ head: `${meta}<link rel="stylesheet" href="/page.css">`, body: '<script src="/page.js"></script>' });
}

function required(name: string, value: string | undefined): string {
  if (value === undefined) throw refusal(400, `The parameter "${name}" is missing.`);
  return value;
}

function found<Value>(value: Value | undefined): Value {
  if (!value) throw refusal(404, 'No test or fact has that id. It may have been renamed or deleted.');
  return value;
}

/** The routes of protocol.ts. The page's own three files hold no data, and so need no token. */
export function routesOf(review: Review, { token, hostNames }: { token: string; hostNames: Set<string> }): Hono {
  // See page/token.ts. It is made apart from the token, and so tells nothing of it.
  const pad = `${randomUUID()} ${randomBytes(token.length / 2).toString('hex')}`;
  const app = new Hono();
  app.use(async (c, next) => {
    await next();
    for (const [name, value] of Object.entries(HEADERS)) c.res.headers.set(name, value);
  });
  app.use((c, next) => {
    checkSender(c.req.raw.headers, hostNames);
    return next();
  });
  app.use('/api/*', (c, next) => {
    checkToken(c.req.raw.headers, token);
    return next();
  });

  // The file through which `--ui` opens the page counts as another site, but it brings the token.
  app.get('/', (c) =>
    c.html(shellWith(isOwnVisit(c.req.raw.headers) || isToken(c.req.query('token') ?? '', token) ? pad : undefined)),
  );
  app.get('/page.js', (c) =>
    c.body(readPageFile('page.js'), 200, { 'Content-Type': 'text/javascript; charset=utf-8' }),
  );
  app.get('/page.css', (c) => c.body(readPageFile('page.css'), 200, { 'Content-Type': 'text/css; charset=utf-8' }));

  app.get('/api/overview', async (c) => c.json(await review.overview()));
  app.get('/api/item', async (c) => c.json(found(await review.detail(required('id', c.req.query('id'))))));
  app.get('/api/context', async (c) => c.json(found(await review.context(required('id', c.req.query('id'))))));
  app.get('/api/search', async (c) => c.json(await review.search(required('text', c.req.query('text')))));
  app.post('/api/action', async (c) => c.json(await review.act(await readAction(c.req.raw))));
  app.get('/api/events', (c) =>
    streamSSE(c, async (stream) => {
      const tell = () => void stream.writeSSE({ event: 'change', data: 'change' });
      const left = new Promise<void>((leave) => stream.onAbort(leave));
      review.live.listeners.add(tell);
      // Something may have changed while this listener was not connected.
      tell();
      await left;
      review.live.listeners.delete(tell);
    }),
  );

  app.notFound((c) => c.json({ error: 'There is no such address.' } satisfies Refusal, 404));
  app.onError((error, c) =>
    c.json({ error: messageOf(error) } satisfies Refusal, error instanceof HTTPException ? error.status : 500),
  );
  return app;
}
