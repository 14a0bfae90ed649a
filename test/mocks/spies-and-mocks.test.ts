import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sectionsOf } from '../log-sections.js';
import { createProject } from '../project.js';

const HEAD = `import { getLogger, mockModule, onTestEnd, registerUnittest, spy } from 'difflogtest';\n`;
const REQUIRED = `const { mockModule, registerUnittest, spy } = require('difflogtest');\n`;

const FILES = {
  'difflogtest.config.js': `export default { sharedPackages: ['kept'] };`,
  'node_modules/kept/index.js': `const os = require('os'); exports.host = () => os.type(); exports.id = () => 'real';`,
  'db.ts': `globalThis.dbLoaded = true;
    export async function query(sql: string) { return 'real ' + sql; }
    export const close = () => 'closed';
    export class Pool { constructor(public url: string) {} }`,
  'barrel.ts': `export * from './db.js';`,
  'users.ts': `import { query, close, Pool } from './barrel.js';
    export const find = () => query('users');
    export const end = () => close();
    export const open = () => new Pool('a');`,
  'inner.ts': `export const rate = () => 1; export const price = () => rate() * 2;`,
  'eager.ts': `import { Pool } from './db.js'; export const pool = new Pool('real');`,
  'reader.ts': `import { readFileSync } from 'node:fs'; export const read = () => readFileSync('none.txt', 'utf8');`,
  'api.ts': `import axios from 'axios'; export const get = async () => (await axios.get('/user')).data;`,
  'api.cjs': `const axios = require('axios'); exports.get = async () => (await axios.get('/user')).data;`,
  'store.cjs': `exports.load = () => 'real';`,
  'whole.cjs': `const store = require('./store.cjs'); exports.run = () => store.load();`,
  'taker.cjs': `const { load } = require('./store.cjs'); exports.run = () => load();`,
  'factory.ts': `import { close } from './db.js'; function make() { const kept = close; return () => kept(); } export const run = make();`,
  'service.ts': `import { close } from './db.js'; export class Service { end = close; }`,
  'wiring.ts': `import { Service } from './service.js'; export const service = new Service();`,
  'spread.ts': `import * as db from './db.js'; const all = { ...db }; export const run = (name) => all[name]();`,
  'limits.ts': `export const MAX = 5; export const mailer = { send: () => 'real' }; export const other = { send() {} };`,
  'derived.ts': `import { MAX, mailer } from './limits.js'; const twice = MAX * 2; const { send } = mailer; const copy = structuredClone;
    export const run = () => [twice, send(), copy(1)];`,
  'captures.ts': `${HEAD}import * as db from './db.js'; import { mailer, other } from './limits.js';
    const after = async (file, replace) => (await import(file), replace(), 1);
    export const inFactory = registerUnittest()(() => after('./factory.js', () => spy(db, 'close')));
    export const inField = registerUnittest()(() => after('./wiring.js', () => spy(db, 'close')));
    export const inSpread = registerUnittest()(() => after('./spread.js', () => spy(db, 'close')));
    export const ofObject = registerUnittest()(() => after('./derived.js', () => spy(mailer, 'send')));
    export const ofOther = registerUnittest()(() => after('./derived.js', () => spy(other, 'send')));
    export const ofGlobal = registerUnittest()(() => after('./derived.js', () => spy(globalThis, 'structuredClone')));
    export const notYet = registerUnittest()(() => after('./service.js', () => spy(db, 'close')));
    export const constant = registerUnittest()(() =>
      after('./derived.js', () => mockModule('./limits.js', (original) => ({ ...original(), MAX: 1 }))));`,
  'tsconfig.json': `{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }`,
  'rates.json': `{ "rate": 1 }`,
  'forms.ts': `${HEAD}import fs from 'node:fs'; import { nanoid } from 'nanoid'; import * as ids from 'nanoid';
    import rates from './rates.json' with { type: 'json' }; import { end } from './users.js';
    export const aliased = registerUnittest()(() => (mockModule('@/db.js', () => ({ close: () => 'fake' })), end()));
    export const json = registerUnittest()(() => (mockModule('./rates.json', () => ({ rate: 2 })), rates.rate));
    export const esmPackage = registerUnittest()(() => (spy(ids, 'nanoid', () => 'id'), nanoid()));
    export const promises = registerUnittest()(() => {
      mockModule('fs/promises', () => ({ readFile: async () => 'fake' }));
      return fs.promises.readFile('idle.js');
    });
    export const virtual = registerUnittest({}, { timers: 'virtual' })(() => {
      const wait = () => new Promise((done) => setTimeout(done, 3_600_000));
      onTestEnd(async () => (await wait(), getLogger().info(new Date().getUTCHours())));
      void spy('wait', wait)();
      spy(globalThis, 'setInterval');
      clearInterval(setInterval(wait, 5));
    });`,
  'idle.js': ``,
  'makers.ts': `import { close } from './db.js';
    export const make = (end = close) => () => end();
    export class Repo { #end = close; run() { return this.#end(); } }
    export class Shop { static open() { const end = close; return () => end(); } }
    export const makeLive = () => ({ run: () => close(), all: () => [1].map(close) });
    export const later = () => [1].map(close);`,
  'all-makers.ts': `export { make as build } from './makers.js';`,
  'app.ts': `import { build } from './all-makers.js'; export function createApp() { return build(); }`,
  'by-app.ts': `import { createApp } from './app.js'; const run = createApp(); export const go = () => run();`,
  'by-class.ts': `import { Repo } from './makers.js'; const repo = new Repo(); export const go = () => repo.run();`,
  'by-static.ts': `import { Shop } from './makers.js'; const run = Shop.open(); export const go = () => run();`,
  'by-index.ts': `import { close } from './barrel.js'; const end = close; export const go = () => end();`,
  'by-live.ts': `import { later, make, makeLive } from './makers.js'; const live = makeLive();
    export const go = () => [live.run(), live.all(), later(), make()()].join();`,
  'maker.cjs': `const store = require('./store.cjs'); exports.make = (load = store.load) => () => load();`,
  'by-require.cjs': `const { make } = require('./maker.cjs'); const run = make(); exports.go = () => run();`,
  'factories.ts': `${HEAD}import store from './store.cjs';
    async function late(file) {
      const { go } = await import(file);
      mockModule('./db.js', (original) => ({ ...original(), close: () => 'fake' }));
      return go();
    }
    export const byApp = registerUnittest()(() => late('./by-app.js'));
    export const byClass = registerUnittest()(() => late('./by-class.js'));
    export const byStatic = registerUnittest()(() => late('./by-static.js'));
    export const byIndex = registerUnittest()(() => late('./by-index.js'));
    export const byLive = registerUnittest()(() => late('./by-live.js'));
    export const byRequire = registerUnittest()(async () => (await import('./by-require.cjs'), spy(store, 'load'), 1));
    export const typo = registerUnittest()(() => mockModule('./db.js', (original) => ({ ...original(), qeury() {} })));
    export const typoInNode = registerUnittest()(() => (mockModule('os', (original) => ({ ...original(), tpye() {} })), 1));`,
  'promises.ts': `${HEAD}import { PassThrough } from 'node:stream';
    const pause = (ms = 5) => new Promise((done) => setTimeout(done, ms));
    const [insert, commit] = [spy('insert', async () => 1), spy('commit', () => pause())];
    const boom = () => Promise.reject(new Error('boom'));
    class Wrapped { #inner; constructor(inner) { this.#inner = inner; } then(a, b) { return this.#inner.then(a, b); } catch(b) { return this.#inner.catch(b); } }
    export const inTurn = registerUnittest()(async () => { await insert(); await commit(); });
    export const forgotten = registerUnittest()(async () => { insert(); await commit(); });
    export const together = registerUnittest()(async () => void (await Promise.all([insert(), insert(), commit()])));
    export const anyOrder = registerUnittest({}, { unordered: true })(async () => void (await Promise.all([insert(), commit()])));
    export const nested = registerUnittest()(() => spy('save', async () => { await commit(); return spy('pass', () => insert())(); })());
    export const leftPending = registerUnittest()(() => void commit().then(() => {}));
    export const floating = registerUnittest()(() => (spy('save', boom)(), pause()));
    export const floatingLast = registerUnittest()(() => void spy('save', boom)());
    export const floatingChain = registerUnittest()(() => (spy('save', boom)().then(() => {}), pause()));
    export const floatingWrapped = registerUnittest()(() => (spy('save', () => new Wrapped(boom()))(), pause()));
    export const handledInside = registerUnittest()(() => (spy('save', () => { const p = boom(); p.catch(() => {}); return p; })(), pause()));
    export const wrapped = registerUnittest()(() => spy('save', () => new Wrapped(Promise.resolve(1)))().catch(() => 2));
    export const same = registerUnittest()(async () => {
      const promise = Object.assign(Promise.resolve(1), { cancel: () => 'cancelled' });
      const given = spy('get', () => promise)();
      return [given === promise, given.cancel(), await given].join();
    });
    export const stream = registerUnittest()(() => void spy('open', () => new PassThrough())());
    export const secret = registerUnittest()(() => spy('login')('ann', process.env.DB_PASSWORD));`,
  'uncaught.ts': `${HEAD}
    const pause = () => new Promise((done) => setTimeout(done, 20));
    const raise = () => process.nextTick(() => { throw new RangeError('late'); });
    const hear = (event) => new Promise((done) => process.once(event, (error) => done(error.message)));
    export const expected = registerUnittest({}, { throws: true })(() => (raise(), pause()));
    export const tooLate = registerUnittest({}, { throws: true })(async () => raise());
    export const heard = registerUnittest()(() => (raise(), hear('uncaughtException')));
    export const heardRejection = registerUnittest()(() => (Promise.reject(new Error('no')), hear('unhandledRejection')));
    export const heardAsException = registerUnittest()(() => (Promise.reject(new Error('no')), hear('uncaughtException')));`,
  'deaf.ts': `${HEAD}process.on('uncaughtException', () => {});
    export const heardAtLoad = registerUnittest()(() => new Promise((done) => setTimeout(() => { setTimeout(done, 5); throw new Error('hidden'); })));`,
  'first.ts': `${HEAD}mockModule('./db.js', () => ({ query: () => 'first' }));`,
  'spies.ts': `${HEAD}
    import fs from 'node:fs';
    import * as path from 'node:path';
    import { execFile } from 'node:child_process';
    import children from 'node:child_process';
    import { promisify } from 'node:util';
    import { Worker } from 'node:worker_threads';
    import * as kept from 'kept';
    import * as db from './db.js';
    import * as inner from './inner.js';
    import { read } from './reader.js';
    import { find, open } from './users.js';
    class Cart { #n = 2; get size() { return this.#n; } add(list) { list.push(1); return this.#n; } }
    export const exported = registerUnittest()(() => { spy(db, 'query'); spy(db, 'query', async () => 'fake'); return find(); });
    export const classes = registerUnittest()(() => { spy(db, 'Pool'); return open() instanceof db.Pool; });
    export const members = registerUnittest()(() => {
      spy(Cart.prototype, 'add'); spy(Cart.prototype, 'size', () => 7);
      return new Cart().add([]) + new Cart().size;
    });
    export const order = registerUnittest()(async () => {
      const wait = spy('wait', (ms) => new Promise((ok, fail) => setTimeout(ms ? ok : fail, ms, ms)));
      await Promise.allSettled([wait(20), wait(0)]);
      spy('never', () => new Promise(() => {}))();
      let runs = 0;
      await spy('lazy', () => ({ then: (ok) => ok(++runs) }))();
      spy('login')(crypto.randomUUID());
    });
    export const builtin = registerUnittest()(async () => {
      spy(fs, 'readFileSync', () => 'fake'); spy(path, 'dirname'); spy(JSON, 'stringify'); spy(Array.prototype, 'map');
      await import('./eager.js');
      return read() + path.dirname('a/b');
    });
    export const promised = registerUnittest()(() => {
      spy(children, 'execFile', (file, done) => done(null, 'fake'));
      return promisify(execFile)('none');
    });
    export const global = registerUnittest()(() => { spy(globalThis, 'fetch', async () => 'fake'); return fetch('x'); });
    export const sharedSpy = registerUnittest()(() => { spy(kept, 'id', () => 'fake'); return kept.id(); });
    export const untouched = registerUnittest()(async () => [await find(), kept.id(), fs.readFileSync('idle.js', 'utf8')].join());
    export const unhandled = registerUnittest()(() => {
      spy('send', async () => { throw new Error('nobody caught it'); })();
      return new Promise((done) => setTimeout(done, 50));
    });
    export const frozen = registerUnittest()(() => spy(Object.freeze({ a() {} }), 'a'));
    export const misspelt = registerUnittest()(() => spy(db, 'qeury'));
    export const inside = registerUnittest()(() => { spy(inner, 'rate', () => 5); return inner.price(); });
    export const child = registerUnittest()(async () => {
      spy(db, 'close');
      return new Promise((done) => new Worker('./idle.js').on('exit', done));
    });`,
  'early.ts': `${HEAD}
    import { createRequire } from 'node:module';
    export const before = registerUnittest()(async () => {
      mockModule('./db.js', () => ({ query: spy('query', () => 'fake') }));
      return [(await import('./users.js')).find(), globalThis.dbLoaded].join();
    });
    export const partly = registerUnittest()(async () => {
      await mockModule('./db.js', async (original) => ({ ...(await original()), query: () => 'fake' }));
      const users = await import('./users.js');
      return users.find() + users.end();
    });
    export const both = registerUnittest()(async () => {
      mockModule('axios', () => ({ default: { get: async () => ({ data: 'fake' }) } }));
      return (await (await import('./api.js')).get()) + (await createRequire(import.meta.url)('./api.cjs').get());
    });
    export const sharedBefore = registerUnittest()(async () => (await import('kept')).id());
    export const sharedMock = registerUnittest()(async () => {
      mockModule('os', () => ({ type: () => 'fake' }));
      return (await import('kept')).host();
    });
    export const sharedLate = registerUnittest()(() => {
      const kept = createRequire(import.meta.url)('kept');
      mockModule('os', () => ({ type: () => 'fake' }));
      return kept.host();
    });
    export const sharedAfter = registerUnittest()(async () => (await import('kept')).host() === 'fake');
    export const unresolved = registerUnittest()(() => mockModule('./nope.js', () => ({})));
    export const unawaited = registerUnittest()(() => void mockModule('./db.js', async () => ({})));`,
  'imported-first.ts': `${HEAD}import './first.js'; import { find } from './users.js';
    export const first = registerUnittest()(() => [find(), globalThis.dbLoaded].join());`,
  'late.ts': `${HEAD}
    import { get } from './api.js';
    import { read } from './reader.js';
    import { end, find } from './users.js';
    mockModule('./db.js', () => ({ query: () => 'late' }));
    export const top = registerUnittest()(() => find());
    export const again = registerUnittest()(() => (mockModule('./db.js', () => ({ query: () => 'again' })), find()));
    export const lacking = registerUnittest()(() => end());
    export const lateAxios = registerUnittest()(() => {
      mockModule('axios', () => ({ default: { get: async () => ({ data: 'fake' }) } }));
      return get();
    });
    export const lateFs = registerUnittest()(() => {
      mockModule('fs', (original) => ({ ...original(), readFileSync: () => 'fake' }));
      return read();
    });`,
  'used.ts': `${HEAD}import { pool } from './eager.js';
    export const used = registerUnittest()(() => (mockModule('./db.js', () => ({ Pool: class {} })), pool.url));`,
  'common.cjs': `${REQUIRED}
    const held = registerUnittest()(() => {
      const { run } = require('./whole.cjs');
      mockModule('./store.cjs', (original) => { const real = original(); return { load: () => 'not ' + real.load() }; });
      return run();
    });
    const taken = registerUnittest()(() => { require('./taker.cjs'); mockModule('./store.cjs', () => ({ load() {} })); });
    const takenSpy = registerUnittest()(() => { require('./taker.cjs'); spy(require('./store.cjs'), 'load'); });
    module.exports = { held, taken, takenSpy };`,
  'ends.ts': `${HEAD}import fs from 'node:fs';
    export const lastFirst = registerUnittest()(() => {
      const state = { open: true };
      onTestEnd(() => getLogger().info('one'));
      onTestEnd(async () => { await new Promise((ok) => setTimeout(ok, 5)); state.open = false; getLogger().info('two'); });
      return state;
    });
    export const afterThrow = registerUnittest()(() => {
      onTestEnd(() => fs.writeFileSync('cleaned.txt', ''));
      onTestEnd(() => { throw new Error('second'); });
      throw new Error('first');
    });
    export const badEnd = registerUnittest()(() => onTestEnd(() => Promise.reject(new Error('cannot close'))));`,
};

/** Each test's lines, then its output. */
const LOGS = {
  exported: '[CALL] query("users") → "fake"\nfake',
  classes: '[CALL] new Pool("a") → Pool {\n  url: "a",\n}\ntrue',
  members: '[CALL] Cart.add([]) → 2\n[CALL] get Cart.size → 7\n9',
  order:
    '[CALL] wait(20) → 20\n[CALL] wait(0) (overlaps wait) → threw 0\n[CALL] never() → not awaited\n[CALL] lazy() (overlaps never) → 1\n' +
    '[CALL] login("<UUID_HASH>") (overlaps never) → undefined\nundefined',
  builtin: '[CALL] readFileSync("none.txt", "utf8") → "fake"\n[CALL] dirname("a/b") → "a"\nfakea',
  global: '[CALL] fetch("x") → "fake"\nfake',
  sharedSpy: '[CALL] id() → "fake"\nfake',
  untouched: 'real users,real,',
  before: '[CALL] query("users") → "fake"\nfake,',
  partly: 'fakeclosed',
  both: 'fakefake',
  sharedMock: 'fake',
  sharedLate: 'fake',
  sharedAfter: 'false',
  first: 'first,',
  top: 'late',
  again: 'again',
  lateAxios: 'fake',
  lateFs: 'fake',
  held: 'not real',
  aliased: 'fake',
  json: '2',
  esmPackage: '[CALL] nanoid() → "id"\nid',
  promises: 'fake',
  virtual:
    '[CALL] wait() → not awaited\n[CALL] setInterval(Function(wait), 5) (overlaps wait) → Timeout {}\n[INFO] 1\nundefined',
  byLive: 'fake,fake,fake,fake',
  inTurn: '[CALL] insert() → 1\n[CALL] commit() → undefined\nundefined',
  forgotten: '[CALL] insert() → not awaited\n[CALL] commit() (overlaps insert) → undefined\nundefined',
  together:
    '[CALL] insert() → 1\n[CALL] insert() (overlaps insert) → 1\n[CALL] commit() (overlaps insert ×2) → undefined\nundefined',
  anyOrder: '[CALL] commit() → undefined\n[CALL] insert() → 1\nundefined',
  nested: '[CALL] save() → 1\n[CALL] commit() → undefined\n[CALL] pass() → 1\n[CALL] insert() → 1\n1',
  leftPending: '[CALL] commit() → still pending\nundefined',
  handledInside: '[CALL] save() → not awaited\nundefined',
  wrapped: '[CALL] save() → 1\n1',
  same: '[CALL] get() → 1\ntrue,cancelled,1',
  expected: 'RangeError("late")',
  heard: 'late',
  heardRejection: 'no',
  heardAsException: 'no',
  lastFirst: '[INFO] two\n[INFO] one\n{\n  open: true,\n}',
};

const ERRORS = {
  floating: /boom/,
  floatingLast: /boom/,
  floatingChain: /boom/,
  floatingWrapped: /boom/,
  typo: /gave 'qeury', which the real module does not export/,
  tooLate: /came after the test had returned.*late/s,
  heardAtLoad: /hidden/,
  frozen: /spy cannot replace 'a': the object is frozen/,
  unhandled: /nobody caught it/,
  misspelt: /'qeury', which does not exist/,
  unresolved: /nothing to replace\. Cannot find module '\.\/nope\.js'/,
  unawaited: /write await mockModule/,
  lacking: /gave no 'close'/,
  taken: /taker\.cjs has kept the real 'load', out of reach of the mock/,
  takenSpy: /taker\.cjs has kept the real 'load', out of reach of the spy/,
  afterThrow: /^Error\("first"\)/,
  badEnd: /cannot close/,
};

const WARNINGS = [
  /byApp.*by-app\.ts has kept the real 'close' through makers\.ts/,
  /byClass.*by-class\.ts has kept the real 'close' through makers\.ts/,
  /byStatic.*by-static\.ts has kept the real 'close' through makers\.ts/,
  /byIndex.*by-index\.ts has kept the real 'close'/,
  /byRequire.*by-require\.cjs has kept the real 'load' through maker\.cjs/,
  /typoInNode.*gave 'tpye'/,
  /secret seems to hold a credential \(the value of DB_PASSWORD\)/,
  /inField.*wiring\.ts has kept the real 'close' through service\.ts/,
  /inFactory.*factory\.ts has kept the real 'close'/,
  /inField.*wiring\.ts has kept the real 'close'/,
  /inSpread.*spread\.ts has kept the real module/,
  /ofObject.*derived\.ts has kept the real 'send'/,
  /ofGlobal.*derived\.ts has kept the real 'structuredClone'/,
  /constant.*derived\.ts has used the real 'MAX'/,
  /afterThrow.*also failed in onTestEnd: second/,
  /child.*started a Worker/,
  /inside.*inner\.ts uses its own 'rate'/,
  /used.*eager\.ts has used the real 'Pool' as it loaded/,
];

for (const isolation of ['thread', 'process']) {
  test(`spies, mocks and onTestEnd work, or say why not, in a ${isolation}`, async (t) => {
    const project = createProject(t, FILES, { packages: ['axios', 'nanoid'] });
    const { byName, tests, warnings } = await project.report(['--isolation', isolation, '--workers', '1'], {
      env: { DB_PASSWORD: 'made-up-4711' },
    });
    const logOf = (name: string) => {
      const { logFile = '', error } = byName[name] ?? {};
      if (error) return error;
      const { lines, output } = sectionsOf(project.read(logFile));
      return `${lines}\n${output.replace(/^"(.*)"$/, '$1')}`.trim();
    };

    assert.deepEqual(Object.fromEntries(Object.keys(LOGS).map((name) => [name, logOf(name)])), LOGS);
    assert.match(logOf('promised'), /^\[CALL\] execFile\("none", .*\nfake$/s);
    for (const [name, error] of Object.entries(ERRORS)) assert.match(byName[name]?.error ?? name, error);
    assert.ok(project.exists('cleaned.txt'));
    for (const warning of WARNINGS) assert.match(warnings.join('\n'), warning);
    assert.equal(warnings.length, WARNINGS.length, warnings.join('\n'));
    assert.deepEqual([...new Set(tests.map((each) => each.isolation))], [isolation]);
  });
}
