import type { Files } from '../project.js';

/** Each case is a folder, whose `main.*` exports `run`. Plain Node is the reference. */
export interface LoadingCase {
  files: Files;
  gives: unknown;
  /** It has TypeScript, which plain Node cannot run. */
  hasNoReference?: true;
  /** It needs nothing that a thread lacks. */
  staysInThread?: true;
}

const COMMONJS = { 'package.json': '{}' };
const ENUM = `enum Size { Small = 1, Large }`;
const PAIR = {
  'dep.cjs': `exports.name = () => 'real';`,
  'use.cjs': `const dep = require('./dep.cjs'); const secret = 'kept'; exports.use = () => dep.name(); exports.tell = () => secret;`,
};
const TYPED_PAIR = {
  'dep.ts': `export const name = (): string => 'real'; export const other = 1;`,
  'use.ts': `import { name, other } from './dep'; export const use = () => name(); export const more = () => other;`,
};
const ESM_PAIR = {
  'dep.js': `export const name = () => 'real';`,
  'use.js': `import { name } from './dep.js'; import os from 'node:os'; export const use = () => name(); export const host = () => os.hostname();`,
};
const FAKE = `{ name: () => 'fake' }`;
const FINDER = {
  'node_modules/finder/index.js': `exports.load = (f) => require(f); exports.imported = (f) => import(f);
    exports.created = (f) => require('module').createRequire(f)(f); exports.hidden = new Function('f', 'return import(f)');`,
  'entity.ts': `${ENUM} export const entity = { size: Size.Large };`,
  'plain.cjs': 'exports.entity = {};',
};
const findBoth = (first: string) => `${first} import finder from 'finder'; import { fileURLToPath } from 'node:url';
  import { entity } from './entity.js'; import plain from './plain.cjs';
  const at = (name: string) => fileURLToPath(new URL(name, import.meta.url));
  export const run = async () => [entity.size, finder.load(at('entity')).entity === entity, finder.load(at('plain.cjs')) === plain,
    ...(await Promise.all(['created', 'imported', 'hidden'].map(async (how) => (await finder[how](at('entity.ts'))).entity === entity)))];`;
const START = `import { once } from 'node:events'; import { Worker } from 'node:worker_threads'; import cp from 'node:child_process';
  import { fileURLToPath } from 'node:url'; const url = (name) => new URL(name, import.meta.url), at = (name) => fileURLToPath(url(name));
  const first = async (child, event = 'message') => (await once(child, event))[0];`;

export const CASES: Record<string, LoadingCase> = {
  packageLoadsProject: {
    files: { ...FINDER, 'main.ts': findBoth('') },
    gives: [2, true, true, true, true, true],
    hasNoReference: true,
    staysInThread: true,
  },
  besideAnAddon: {
    files: { ...FINDER, 'main.ts': findBoth(`import { xxh32 } from '@node-rs/xxhash'; xxh32('a');`) },
    gives: [2, true, true, true, true, true],
    hasNoReference: true,
  },
  typedChildren: {
    files: {
      'main.js': `${START} export async function run() {
        let failure; try { cp.execFileSync(process.execPath, [at('tool.ts'), 'a'], { stdio: 'pipe' }); } catch (error) { failure = error; }
        return [await first(new Worker(url('job.ts'), { workerData: 5 })), await first(cp.fork(at('child.js'))),
          String(failure.stdout), failure.status, failure.message === 'Command failed: ' + [process.execPath, at('tool.ts'), 'a'].join(' ')]; }`,
      'job.ts': `import { parentPort, workerData } from 'node:worker_threads'; ${ENUM} parentPort!.postMessage(workerData * Size.Large);`,
      'child.ts': `${START} process.send!(await first(new Worker(url('job.js'), { workerData: 7 })));`,
      'tool.ts': `${ENUM} console.log(Size[1], process.argv[2]); process.exitCode = 3;`,
    },
    gives: [10, 14, 'Small a\n', 3, true],
    hasNoReference: true,
    staysInThread: true,
  },
  childrenAsUnderNode: {
    files: {
      'main.js': `${START} export async function run() {
        const options = { execArgv: ['--no-deprecation'] };
        const child = cp.fork(at('report.cjs'), ['a'], options); child.send('sent');
        const worker = new Worker(url('report.cjs'), { ...options, argv: ['b'], workerData: 1 }); worker.postMessage('posted');
        return Promise.all([first(child), first(worker), child.spawnargs.length, first(cp.fork(at('stuck.js'), { silent: true }), 'exit'),
          first(new Worker(url('throws.js')), 'error').then((error) => error.message),
          first(new Worker(url('absent.js')), 'error').then((error) => error.code)]); }`,
      'report.cjs': `const { isMainThread, parentPort, workerData } = require('worker_threads');
        (parentPort ?? process).once('message', (got) => { const facts = [got, isMainThread, workerData, require.main === module, module.id, !module.parent,
          process.argv[1] === __filename, process.argv.slice(2), process.execArgv, process.noDeprecation];
          if (parentPort) parentPort.postMessage(facts); else process.send(facts); });`,
      'stuck.js': 'await new Promise(() => {});',
      'throws.js': `throw new Error('thrown');`,
    },
    gives: [
      ['sent', true, null, true, '.', true, true, ['a'], ['--no-deprecation'], true],
      ['posted', false, 1, true, '.', true, true, ['b'], ['--no-deprecation'], true],
      4,
      13,
      'thrown',
      'MODULE_NOT_FOUND',
    ],
    staysInThread: true,
  },
  testdouble: {
    files: {
      ...PAIR,
      'main.cjs': `const td = require('testdouble'); exports.run = () => { const before = require('./use.cjs').use();
        td.replace('./dep.cjs', ${FAKE}); const during = require('./use.cjs').use(); td.reset(); return [before, during, require('./use.cjs').use()]; };`,
    },
    gives: ['real', 'fake', 'real'],
  },
  proxyquire: {
    files: {
      ...PAIR,
      'main.cjs': `const proxyquire = require('proxyquire');
        exports.run = () => [proxyquire('./use.cjs', { './dep.cjs': ${FAKE} }).use(), require('./use.cjs').use()];`,
    },
    gives: ['fake', 'real'],
  },
  proxyquireOnTypeScript: {
    files: {
      ...COMMONJS,
      ...TYPED_PAIR,
      'main.ts': `import proxyquire from 'proxyquire'; import { use } from './use';
        export const run = () => [proxyquire.noCallThru()('./use', { './dep': ${FAKE} }).use(), use()];`,
    },
    gives: ['fake', 'real'],
    hasNoReference: true,
  },
  mockRequireInAnEarlierImport: {
    files: {
      ...COMMONJS,
      ...TYPED_PAIR,
      'mocks.ts': `import mock from 'mock-require'; mock('./dep', ${FAKE});`,
      'main.ts': `import './mocks'; import { use } from './use'; export const run = use;`,
    },
    gives: 'fake',
    hasNoReference: true,
  },
  rewire: {
    files: {
      ...PAIR,
      'main.cjs': `const rewire = require('rewire'); exports.run = () => { const use = rewire('./use.cjs');
        use.__set__({ secret: 'set', dep: ${FAKE} }); return [use.tell(), use.use(), require('./use.cjs').tell()]; };`,
    },
    gives: ['set', 'fake', 'kept'],
  },
  rewireOnTypeScript: {
    files: {
      ...COMMONJS,
      ...TYPED_PAIR,
      'main.cjs': `exports.run = () => { try { require('rewire')('./use.ts'); } catch (error) { return /rewire.*only for JavaScript/.test(error.message); } };`,
    },
    gives: true,
    hasNoReference: true,
  },
  patchesByHand: {
    files: {
      ...PAIR,
      'main.cjs': `const Module = module.constructor; exports.run = () => {
        const { _resolveFilename: resolve, prototype: { require: load }, _extensions: { '.js': read } } = Module, seen = [];
        Module._resolveFilename = (name, ...rest) => resolve(name === '@use' ? './use.cjs' : name, ...rest);
        Module.prototype.require = function (name) { seen.push(name); return load.call(this, name); };
        require.extensions['.js'] = (m, file) => { const compile = m._compile;
          m._compile = (code) => compile.call(m, code.replace('real', 'hooked'), file); read(m, file); };
        const made = new Module('made'); made.filename = __dirname + '/made.cjs'; made._compile('exports.n = require("./dep.cjs").name()', made.filename);
        return [require('@use').use(), made.exports.n, seen]; };`,
    },
    gives: ['hooked', 'hooked', ['./dep.cjs', '@use', './dep.cjs']],
  },
  replaceEsm: {
    files: {
      ...ESM_PAIR,
      'main.js': `import * as td from 'testdouble'; export async function run() {
        await td.replaceEsm('./dep.js', ${FAKE}); await td.replaceEsm('node:os', {}, { hostname: () => 'faked' });
        const { use, host } = await import('./use.js'); td.reset(); return [use(), host(), (await import('./use.js')).use()]; }`,
    },
    gives: ['fake', 'faked', 'real'],
  },
  esmock: {
    files: {
      ...ESM_PAIR,
      'main.js': `import esmock from 'esmock'; export async function run() {
        const { use, host } = await esmock('./use.js', { './dep.js': ${FAKE}, os: { hostname: () => 'faked' } });
        return [use(), host(), (await import('./use.js')).use()]; }`,
    },
    gives: ['fake', 'faked', 'real'],
  },
  esmockOnTypeScript: {
    files: {
      ...TYPED_PAIR,
      'main.ts': `import esmock from 'esmock'; export const run = async () => (await esmock('./use.ts', { './dep.ts': ${FAKE} })).use();`,
    },
    gives: 'fake',
    hasNoReference: true,
  },
  registeredHooks: {
    files: {
      'hooks.js': `let word; export const initialize = (data) => { word = data; };
        export const resolve = (name, context, next) => name === 'made:up' ? { url: name, shortCircuit: true } : next(name);
        export const load = (url, context, next) => url === 'made:up' ? { format: 'module', source: 'export default "' + word + '"', shortCircuit: true } : next(url);`,
      'state.js': 'export default {};',
      'main.js': `import { register } from 'node:module'; import state from './state.js'; export async function run() {
        register('./hooks.js', import.meta.url, { data: 'given' });
        return [(await import('made:up')).default, (await import('./state.js')).default === state, await import('./absent.js').catch((error) => error.code)]; }`,
    },
    gives: ['given', true, 'ERR_MODULE_NOT_FOUND'],
  },
};
