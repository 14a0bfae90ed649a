import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS, readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const ROUTES = `${IMPORTS}
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import axios from 'axios';
import express from 'express';
export const calls = registerUnittest()(async () => {
  const app = express().use((_, response) => response.json({ id: randomUUID(), at: new Date() }));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = 'http://127.0.0.1:' + server.address().port;
  const client = axios.create({ proxy: false });
  try {
    return [
      await fetch(url),
      (await once(http.get(url), 'response'))[0],
      await client.post(url, { count: 3, user: { password: 987654 } }, { params: { page: 2, api_key: 'hunter2' } }),
      await client.post(url, new URLSearchParams('size=4&user[password]=hunter2&token=hunter2')),
      await client.post(url, '<password>hunter2</password>'),
    ];
  } finally {
    server.close();
  }
});
export const read = registerUnittest()(async () => {
  const response = Response.json(1);
  await response.json();
  return { response, empty: new Response(null) };
});
`;

test('a route whose body holds a time and an id is steady, and shows what was sent but for credentials', async (t) => {
  const project = createProject(t, { 'routes.ts': ROUTES }, { packages: ['axios', 'express'] });
  const { warnings } = await project.report([]);
  const { output } = readLog(project, 'routes/calls');
  assert.deepEqual(output.match(/W\/"[^"]*"/g), Array(5).fill('W/"<BODY_DIGEST>"'));
  assert.match(output, /\[params\]: \{\s+page: 2,[^]*\[sent\]: \{\s+count: 3,[^]*size: "4"/);
  assert.doesNotMatch(output, /hunter2|987654/);
  assert.equal(warnings.length, 1, warnings.join('\n'));
  assert.match(warnings.join(), /routes\.ts:read cannot show a body that was already read, at .*\.response,/);
});
