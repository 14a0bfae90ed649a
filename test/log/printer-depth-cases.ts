// A project whose tests hold what only a format that prints in depth can show. printed-in-depth.txt has their logs and
// warnings, which are the same on every version of Node.
import { readFileSync } from 'node:fs';
import type { TestContext } from 'node:test';
import { sectionsOf } from '../log-sections.js';
import { createProject, type RunOptions } from '../project.js';

const IMPORTS = `import { getLogger, registerUnittest, sample } from 'difflogtest';
const logger = getLogger();
`;

const LOWERED = `${IMPORTS}
const mark = (..._: unknown[]): any => undefined;
@mark class Base { #id = 1; #line2 = 'b'; @mark name = 'a'; }
@mark class Derived extends Base { #id = 2n; #check() {} }
export const fields = registerUnittest()(() => new Derived());
`;

const FILES = {
  'unittest_logs/format.json': '{ "version": 2 }\n',
  'standard-decorators.ts': LOWERED,
  'old/tsconfig.json':
    '{ "compilerOptions": { "target": "es2017", "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
  'old/legacy-decorators.ts': LOWERED,
  'node_modules/purse/index.js': `exports.Purse = class Purse{#t=3};
var _Wallet_coins;
exports.Wallet = class Wallet { constructor() { _Wallet_coins.set(this, [4]); } };
_Wallet_coins = new WeakMap();`,

  'classes.ts': `${IMPORTS}
import { execSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { Purse, Wallet } from 'purse';
class Money { #cents = 1; }
class Odd extends Money {
  shown = true;
  /** Only ever added to. */
  #cents = -0;
  #unset; #none = null; #text = 'é\\ud800'; #symbol = Symbol('s'); #self = this; #arrow = () => 1; #nested = [new Money()];
  static #count = 0;
  #method() {}
  get #getter() { throw new Error('never read'); }
}
class Link extends URL { #context = 'mine'; }
class Refusal extends Error { #code = 7; }
class Bus extends EventEmitter { #sent = 2; }
export const privateFields = registerUnittest()(() => {
  logger.info(new Money());
  return [new Odd(), new Proxy(new Money(), {}), new Link('a:b'), new Refusal('no'), new Bus(), new Purse(), new Wallet()];
});
export const privateFieldsInProcess = registerUnittest({}, { isolation: 'process' })(() => new Money());

class User { name = 'Ann'; password = 'hunter2'; #pin = 'hunter2'; toJSON() { return { name: this.name, since: new Money() }; } }
class Admin extends User {}
class Tags extends Set { toJSON() { return [...this]; } }
class Id { toJSON() { return 'id-1'; } }
class Itself { a = 1; toJSON() { return this; } }
class Broken extends User { toJSON(): never { throw new Error('no'); } }
class Denied extends Error { password = 'hunter2'; toJSON() { return { message: this.message, stack: this.stack, status: 403 }; } }
export const toJson = registerUnittest()(() => {
  logger.table([new User()]);
  return [new Admin(), new Tags([1]), new Id(), new Itself(), new Broken(), new Denied('no'), Buffer.from('a')];
});

class Empty {}
class Service { run() { return '#fff'; } get kind() { return 1; } }
export const nothingToHide = registerUnittest()(() => [
  new Empty(), new Service(), () => 1, new EventEmitter(), new EventTarget(), new Response(null).body, new Blob([]),
]);
const vault = new WeakMap();
class Vault { constructor() { vault.set(this, 1); } }
class Quiet { constructor() { Object.defineProperty(this, 'a', { value: 1 }); } }
export const hidden = registerUnittest()(() => {
  logger.info({ jobs: [Promise.resolve(1), Promise.resolve(2)], 'the rest': new Map([['a', [1].values()]]) });
  return { vault: new Vault(), later: Promise.resolve({ quiet: [new Quiet()] }), cache: new WeakMap(), hash: createHash('sha1') };
});

export const failedCommand = registerUnittest({}, { throws: true })(() => execSync('exit 3', { encoding: 'utf8' }));
export const command = registerUnittest()(() => spawnSync('exit 3', { shell: true, encoding: 'utf8' }));
`,

  'contents.ts': `${IMPORTS}
import { PassThrough, Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip, createGunzip } from 'node:zlib';
export const promises = registerUnittest()(() => {
  const all: Record<string, unknown> = { total: sleep(20, { tax: Promise.resolve('a\\nb') }), no: Promise.reject(new Error('no')) };
  all.cycle = Promise.resolve(all);
  return all;
});
export const bodies = registerUnittest()(async () => {
  const read = new Response('gone');
  await read.text();
  const form = new FormData();
  form.append('file', new File(['text'], 'a.txt'));
  const request = new Request('https://example.com/', { method: 'POST', body: form });
  return [Response.json({ total: 1 }), read, request, new Blob([Uint8Array.of(255)])];
});
export const iterators = registerUnittest()(() => {
  const twice = new Map([[1, 2]]).values();
  class Range { *[Symbol.iterator]() { yield 1; } }
  return [
    twice, twice, new Range(), new URLSearchParams('a=1').keys(), new Headers({ a: '1' }).values(), 'a'.matchAll(/b/g),
    new Intl.Segmenter('en').segment(''),
    (function* () { const row = [1]; yield row; row[0] = 2; yield row; return 'end'; })(),
    (async function* () { yield await sleep(1, 'a'); throw new Error('broke'); })(),
  ];
});
const ended = (stream: TextEncoderStream) => (void new Blob([]).stream().pipeTo(stream.writable as any), stream);
export const streams = registerUnittest()(() => {
  const locked = new ReadableStream();
  locked.getReader();
  return [
    Readable.from([{ id: 1 }, 'b']), new PassThrough({ encoding: 'utf8' }).end('text'),
    createGzip().end('zipped').pipe(createGunzip()), new Blob(['a', 'b']).stream(), locked, new Writable().end(),
    new TransformStream().writable, ended(new TextEncoderStream()),
  ];
});
export const withoutEnd = registerUnittest()(() => {
  const open = new PassThrough();
  open.write('so far');
  return {
    never: new Promise(() => {}),
    open,
    ticks: (async function* () { for (;;) yield await sleep(30, Math.random()); })(),
    flood: new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(2 ** 20)) }),
    counting: (function* () { for (;;) yield 0; })(),
  };
});
export const stillInUse = registerUnittest()(async function* () {
  const { blob, items } = sample('both', () => ({ blob: new Blob(['a']), items: [1].values() }))!;
  const response = new Response('body');
  let settle!: (value: number) => void;
  yield [response, new Promise((resolve) => (settle = resolve))];
  settle(2);
  logger.info('after');
  return [await blob.text(), [...items], await response.text()];
});
`,

  'pages.ts': `${IMPORTS}
import { JSDOM } from 'jsdom';
import { Window } from 'happy-dom';
import { createElement as h } from 'react';
async function pageIn(window: any) {
  const { document } = window;
  document.body.innerHTML = \`<p title='"a"' class="b">In stock</p><p>a <b>&lt;b></b>\\n  </p><!-- note --><pre>a\\n b</pre>\`
    + '<template><i></i></template><svg viewBox="0 0 1 1"><path/></svg><div></div><form><input value="a"><input type="checkbox" checked>'
    + '<textarea>a</textarea><select><option>a</option><option>b</option></select></form>';
  const [text, box] = document.querySelectorAll('input');
  [text.value, box.checked] = ['typed', false];
  document.querySelector('textarea').value = 'b';
  document.querySelector('select').value = 'b';
  document.querySelector('div').attachShadow({ mode: 'open' }).innerHTML = '<slot></slot>';
  Object.assign(globalThis, { window, document });
  globalThis.navigator ??= window.navigator;
  const { createRoot } = await import('react-dom/client');
  const { flushSync } = await import('react-dom');
  const app = document.createElement('main');
  const root = createRoot(app);
  flushSync(() => root.render(h('ul', { onClick() {} }, h('li', null, 2, ' left'), h('li', null, h('br')))));
  await new Promise((resolve) => setTimeout(resolve, 20));
  const p = document.querySelector('p');
  return { document, app, found: document.querySelectorAll('b'), text: p.firstChild, classes: p.classList, at: window.location };
}
export const jsdom = registerUnittest()(() => pageIn(new JSDOM().window));
export const happyDom = registerUnittest()(() => pageIn(new Window()));
export const windows = registerUnittest()(() => [new JSDOM('<!doctype html>'), new JSDOM().window, new Window(), new (new Window().CustomEvent)('a')]);
`,

  'server.ts': `${IMPORTS}
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import axios from 'axios';
import express from 'express';
export const route = registerUnittest()(async () => {
  const app = express().use(express.json());
  app.post('/login', (request, response) => {
    Object.assign(request, { user: 'Ann', body: {} });
    if (request.query.show) logger.info([request, response.status(201), request.socket]);
    response.json({ ok: true });
  });
  app.use((_, response) => response.status(404).send('Not here'));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const baseURL = \`http://127.0.0.1:\${server.address().port}\`;
  const client = axios.create({ baseURL, auth: { username: 'ann', password: 'hunter2' }, proxy: false });
  const agent = new http.Agent();
  const request = http.request(\`\${baseURL}/login?show=1\`, { method: 'POST', agent }).end();
  const [message] = await once(request, 'response');
  const child = spawn('exit 2', { shell: true });
  await once(child, 'close');
  child.spawnargs = [];
  try {
    return {
      fetched: await fetch(\`\${baseURL}/login\`, { method: 'POST' }),
      response: await client.post('/login', { password: 'hunter2' }),
      error: await client.post('/nowhere', { password: 'hunter2' }).catch((error) => error),
      request, message, server, agent, child,
    };
  } finally {
    server.close();
  }
});
`,

  'libraries.ts': `${IMPORTS}
import Bluebird from 'bluebird';
import { List, Map, OrderedMap, Record } from 'immutable';
import { DateTime } from 'luxon';
import mongoose from 'mongoose';
export const values = registerUnittest()(() => {
  const User = mongoose.model('User', new mongoose.Schema({ name: String, age: Number, tags: [String] }));
  return [
    new User({ _id: '0'.repeat(24), name: 'Ann', age: 3, tags: ['a'] }),
    DateTime.utc(2031, 3, 4), Map([[1, List([2])]]), OrderedMap({ a: 1 }), Record({ a: 1 })(), Bluebird.resolve(1),
  ];
});
`,
};

const PACKAGES = 'axios bluebird express happy-dom immutable jsdom luxon mongoose react react-dom typescript'.split(
  ' ',
);

export const PRINTED_IN_DEPTH = new URL('printed-in-depth.txt', import.meta.url);
export const storedInDepth = () => readFileSync(PRINTED_IN_DEPTH, 'utf8');

/** Runs the project, and gives each test's log and warnings by its id, and all of them in the stored form. */
export async function printInDepth(t: TestContext, options?: RunOptions) {
  const project = createProject(t, FILES, { packages: PACKAGES });
  const { tests, warnings } = await project.report([], options);
  const logs = new Map<string, string>();
  for (const { id, logFile, error } of tests.sort((a, b) => (a.id < b.id ? -1 : 1))) {
    const { lines, output } = error ? { lines: error, output: '' } : sectionsOf(project.read(logFile));
    const own = warnings.filter((warning) => warning.includes(`${id} `) && warning.includes('cannot show'));
    const text = [lines, output, ...own.sort()].filter(Boolean).join('\n');
    logs.set(id, text.replace(/(?:^ +0,\n){1000}/m, '(1,000 zeros)\n'));
  }
  const inProcess = tests.filter(({ isolation }) => isolation === 'process').map(({ id }) => id);
  return { logs, inProcess, text: [...logs].map(([id, log]) => `## ${id}\n${log}\n`).join('\n') };
}
