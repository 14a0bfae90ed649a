import type { Files } from '../project.js';

/** Each case is a folder. Its `main.*` exports `run`, whose result is compared as JSON. */
export interface LoaderCase {
  files: Files;
  /** Given only where tsx is not the reference. */
  gives?: unknown;
}

const COMMONJS = { 'package.json': '{}' };
const attempt = `const attempt = (f) => { try { return f(); } catch (error) { return error.name; } };`;

export const CASES: Record<string, LoaderCase> = {
  specifiers: {
    files: {
      'main.ts': `import { a } from './a.js'; import { b } from './b'; import { c } from './c'; import { m } from './m.mjs';
      import { i } from '#inner'; import { a as aliased } from '@cases/specifiers/a'; import { s } from './with space/é.js';
      import data from './data.json'; import again from './data.json' with { type: 'json' };
      export const run = () => [a, b, c, m, i, aliased === a, s, data, again];`,
      'package.json': '{ "type": "module", "imports": { "#inner": "./inner.js" } }',
      'a.ts': 'export const a: object = { a: 1 };',
      'b.tsx': 'export const b = 2;',
      'c/index.ts': 'export const c = 3;',
      'm.mts': 'export const m = 4;',
      'inner.ts': 'export const i = 5;',
      'with space/é.ts': 'export const s = 6;',
      'data.json': '{ "list": [1] }',
    },
  },
  importsAreHoisted: {
    files: {
      'main.ts': `order.push('main'); import { order } from './order'; order.push('between'); import './late';
      export const run = () => order; export * from './last';`,
      'order.ts': 'export const order: string[] = [];',
      'late.ts': `import { order } from './order'; order.push('late');`,
      'last.ts': `order.push('last'); import { order } from './order';`,
    },
  },
  liveBindings: {
    files: {
      'main.ts': `import * as all from './barrel'; import { count, change } from './barrel';
      export function run() { const before = count; change(); return [before, count, { ...all }]; }`,
      'barrel.ts': `export * from './state.js'; export { count as renamed } from './state.js';`,
      'state.js': `export let count = 0; export function plain() {} export function listed() {} export function keyed() {}
      export function looped() {} export function rest() {} export class Added {} export function bumped() {}
      export function evaluated() {} export let { faked } = { faked: 1 };
      export const text = \`\nconst faked = 1\nconst count = 1\n\`;
      export function change() { count++; plain = 1; [listed] = [2]; ({ keyed } = { keyed: 3 }); for (looped of [4]);
        [...rest] = [5]; Added += ''; Added = 6; ++bumped; faked += 1; }`,
    },
  },
  changedByEval: {
    files: {
      'main.ts': `import { f, change } from './f.js'; export const run = () => (change(), f);`,
      'f.js': `export function f() {} export const change = () => eval('f=1');`,
    },
  },
  cycle: {
    files: {
      'main.ts': `import { seen, later } from './b'; import path from 'node:path';
      export function hoisted() { return path.basename('/x/hoisted'); } export const value = 1; export default function () { return 'default'; }
      export const run = () => [seen, later()];`,
      'b.ts': `import main, { hoisted, value } from './main'; import * as all from './main'; ${attempt}
      export const seen = [hoisted(), main(), attempt(() => value), 'value' in all]; export const later = () => value;`,
    },
  },
  cycleThroughCommonJsImport: {
    files: {
      'main.ts': `import legacy from './legacy.cjs'; import { seen } from './b'; export function hoisted() { return legacy.n; }
      export const run = () => seen;`,
      'legacy.cjs': 'exports.n = 1;',
      'b.ts': `import { hoisted } from './main'; export const seen = hoisted();`,
    },
  },
  cycleThroughBarrel: {
    files: {
      'main.ts': `import * as all from './index'; export const run = () => [Object.keys(all), new all.Child().kind, all.viaBarrel()];`,
      'index.ts': `export * from './base'; export * from './child'; export * as self from './index';`,
      'base.ts': `import { Child } from './index'; export class Base { kind = 'base'; } export const viaBarrel = () => Child.name;`,
      'child.ts': `import { Base } from './index'; export class Child extends Base {} export * from './index';`,
    },
  },
  starOfCommonJsInCycle: {
    files: {
      'main.ts': `export { run } from './index';`,
      'index.ts': `export * from './legacy.cjs'; export * from './user';`,
      'legacy.cjs': 'exports.n = 1;',
      'user.ts': `import { n } from './index'; const early = n; export const run = () => early;`,
    },
  },
  addedExtension: {
    files: {
      'main.cjs': `const read = (file) => require('fs').readFileSync(file, 'utf8'); const before = '.up' in require.extensions;
      require.extensions['.up'] = (module, file) => { module.exports = read(file).toUpperCase(); };
      require.extensions['.sum'] = (module, file) => module._compile('module.exports = require("./a.up") + ' + read(file), file);
      exports.run = () => [before, require('./a.up'), require('./a.sum')];`,
      'a.up': 'text',
      'a.sum': '1',
    },
  },
  stars: {
    files: {
      'main.ts': `import * as all from './top'; 
      // Node has this name from version 23 on. We give the same names on every Node.
      export const run = () => [{ ...all, 'module.exports': undefined }, all[Symbol.toStringTag]];`,
      'top.ts': `export * from './left'; export * from './right'; export * from './legacy.cjs'; export const own = 'top';
      export * as nested from './shared'; export { default as named } from './shared'; const x = 1; export { x as 'a-b' };`,
      'left.ts': `export * from './shared'; export const own = 'left', shadowed = 'left';`,
      'right.ts': `export { shared } from './shared'; export { sep } from 'node:path';`,
      'shared.ts': `export const shared = 1, shadowed = 'shared'; export default 2;`,
      'legacy.cjs': 'exports.legacy = 3;',
    },
  },
  commonJsFromEsm: {
    files: {
      'main.ts': `import whole, { a } from './a.cjs'; import flagged from './flagged.cjs'; import f from './f.cjs'; import c from './c.cjs';
      import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);
      export const run = async () => [whole, a, flagged, f(), c, require('./a.cjs') === whole, (await import('./a.cjs')).default === whole,
        (await import('./a.cjs')) === (await import('./a.cjs'))];`,
      'a.cjs': 'exports.a = 1; exports.self = this === exports; return;',
      'flagged.cjs': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = 2;`,
      'f.cjs': 'module.exports = function () { return typeof this; };',
      'c.cts': `import path = require('node:path'); export = { name: path.basename(__filename) };`,
    },
  },
  commonJsTypeScript: {
    files: {
      ...COMMONJS,
      'main.ts': `import d, { n, bump } from './a'; import flagged from './flagged'; import * as path from 'path'; import plain from './plain';
      export const run = () => [d, n, bump(), n, flagged, plain, require('./a').n, path.basename(__dirname), typeof module];`,
      'a.ts': `export let n = 0; export const bump = () => ++n; export default 'd';`,
      'flagged.js': 'exports.__esModule = true; exports.default = 2;',
      'plain.js': `exports.early = 1; exports.seen = require('./back'); exports.late = 2;`,
      'back.js': `module.exports = Object.keys(require('./plain'));`,
    },
  },
  topLevelAwait: {
    files: {
      'main.ts': `import { value, list, rule } from './slow'; import { doubled } from './user'; export const run = () => [value, list, rule, doubled];`,
      'slow.ts': `export const rule = 'é ~-~-~-~ $equir$', value: number = -await new Promise<number>((r) => setTimeout(r, 1, 2)) + await 1;
      export const list = []; for await (const x of (async function* () { yield 1; yield 2; })()) list.push(x);
      try { await Promise.reject(3); } catch (x) { list.push(x); } list.push((await import('./leaf')).default, typeof await null);`,
      'user.ts': `import { value } from './slow'; export const doubled = value * 2;`,
      'leaf.ts': 'export default await 4;',
    },
  },
  awaitInCycle: {
    files: {
      'main.ts': `import { b, read } from './b'; export const a = await Promise.resolve(b + 1); export const run = () => read();`,
      'b.ts': `import { a } from './main'; export const b = await Promise.resolve(1); export const read = () => a;`,
    },
  },
  computedImport: {
    files: {
      'main.ts': `import * as first from './a'; const o = { import(x) { return x; } };
      export async function run() { const name = 'a'; const caught = (s) => import(s).catch((e) => e.code ?? e.message);
        return [(await import(\`./\${name}.js\`)) === first, (await import('./a.ts?again')).id === first.id, o.import('import(1)'),
          (await import(new URL('./a.ts', import.meta.url).href)) === first, await caught('./gone.js'), await caught('gone'),
          await caught('./throws.js'), await caught('./throws.js'), (await import('./a%20b.js')).default]; }`,
      'a.ts': 'export const id = {};',
      'a b.js': 'export default 1;',
      'throws.ts': `globalThis.tries = (globalThis.tries ?? 0) + 1; throw new Error('try ' + globalThis.tries);`,
    },
  },
  whereAmI: {
    files: {
      'main.ts': `import { fileURLToPath } from 'node:url'; import script from './script.cjs'; const tail = (s) => s.split(/[\\\\/]/).slice(-2);
      export const run = () => [tail(import.meta.url), tail(import.meta.dirname), tail(import.meta.filename), tail(import.meta.resolve('./gone.js')),
        process.argv[1] === fileURLToPath(import.meta.url), !!import.meta.main, typeof require, typeof __dirname, typeof module, typeof this, script];`,
      'script.cjs': `module.exports = [require.main === module, require('path').basename(__dirname), require.resolve('./script.cjs') === __filename];`,
    },
  },
  names: {
    files: {
      'main.ts': `import f from './f'; import C from './c'; import arrow from './arrow'; import { module, exports, require } from './reserved';
      class Node { static make() { return new Node(); } } const outer = () => { class Node {} function f() {} return [Node.name, f.name]; };
      export const run = () => [f.name, C.name, arrow.name, Node.make().constructor.name, outer(), module.name, exports.name, require.name];`,
      'f.ts': 'export default function () {}',
      'c.ts': 'export default class {}',
      'arrow.ts': 'export default async (x) => x;',
      'reserved.ts': 'export class module {} export const exports = () => {}; export function require() {}',
    },
  },
  namesOfExpressions: {
    files: {
      'main.ts': `import { Same } from './a'; import { inner } from './b'; export const run = () => [Same.name, inner().name];`,
      'a.ts': 'export const Same = class Same {};',
      'b.ts': `function step() {} export const inner = () => { function step() { return 'step2'; } return step; };`,
    },
  },
  typeScriptSyntax: {
    files: {
      'main.ts': `import { Color, Flag, Shape, Space } from './types';
      const twice = (method, { name }) => function () { return [name, method.call(this) * 2]; };
      class Box { field; accessor held = 1; constructor(public size: number) {} @twice area() { return this.size; } }
      export function run() { const closed = []; { using _ = { [Symbol.dispose]: () => closed.push(1) }; } const shape: Shape = {};
        return [Color, Flag.On, Space.x, Object.keys(new Box(2)), new Box(2).area(), new Box(2).held, closed, shape]; }`,
      'types.ts': `export enum Color { Red, Green = 'g' } export const enum Flag { On = 4 } export interface Shape {} export namespace Space { export const x = 1; }`,
    },
  },
  textLikeAHeader: {
    files: {
      ...COMMONJS,
      'main.ts': `import { text } from './exported'; export const run = () => [text, require('./bare'), require('./importing')];`,
      ...Object.fromEntries(
        Object.entries({
          exported: 'export const text',
          bare: 'module.exports',
          importing: `import 'node:path'; module.exports`,
        }).map(([name, start]) => [
          `${name}.ts`,
          `${start} = \`\nvar import_x = require("./gone");\nvar dlt_module_exports = {};\nmodule.exports = 1;\nimport_x.y import("z") import.meta\n\`;`,
        ]),
      ),
    },
  },
  byteOrderMarkAndShebang: {
    files: {
      'main.ts': `import a from './a'; import b from './b.cjs'; import c from './c.json'; export const run = () => [a, b, c];`,
      'a.ts': '#!/usr/bin/env node\r\nexport default `a\r\nb`; // end',
      'b.cjs': '\ufeffmodule.exports = 1; // end',
      'c.json': '\ufeff[2]',
    },
  },
  importAfterRefusedRequire: {
    gives: ['ERR_REQUIRE_ASYNC_MODULE', 1],
    files: {
      'main.cjs': `exports.run = async () => { try { require('./a.mjs'); } catch ({ code }) { return [code, (await import('./a.mjs')).a]; } };`,
      'a.mjs': `export { a } from './b.mjs';`,
      'b.mjs': 'export const a = await 1;',
    },
  },
  oneCopyForBothStyles: {
    gives: [true, 1],
    files: {
      'main.ts': `import { state } from './state'; import get from './get.cjs'; export const early = 1;
      export const run = () => [get().state === state, get().early];`,
      'state.ts': 'export const state = {};',
      'get.cjs': `const main = require('./main.ts'); module.exports = () => ({ ...require('./state.ts'), early: main.early });`,
    },
  },
  passedOnTypes: {
    gives: ['value'],
    files: {
      'main.ts': `import * as all from './barrel'; export const run = () => Object.keys(all);`,
      'barrel.ts': `export { Shape, value } from './a';`,
      'a.ts': 'export interface Shape {} export const value = 1;',
    },
  },
  documentedDepartures: {
    gives: ['value', 1, true],
    files: {
      'main.js': `import value from './value.cts'; import * as all from './order';
      export const run = () => [value, Object.keys(all).length, all.__esModule];`,
      'order.js': 'export const order = [];',
      'value.cts': `export default 'value';`,
    },
  },
  assets: {
    gives: [{}, 'cases/assets/Logo.SVG', 'undefined', 'undefined'],
    files: {
      'main.ts': `import './a.css'; import styles, { button } from './a.module.css'; import logo, { ReactComponent } from './Logo.SVG';
      export const run = () => [styles, logo, typeof button, typeof ReactComponent];`,
      'a.css': 'a {}',
      'a.module.css': '.button {}',
      'Logo.SVG': '<svg/>',
    },
  },
  codesOfFailedLookUps: {
    files: {
      'main.js': `import { createRequire } from 'node:module'; import probe from 'probe';
      const names = ['node:nope', 'closed/hidden.js', 'bare', 'absent', './absent.js'];
      const required = (name) => { try { createRequire(import.meta.url)(name); } catch (error) { return error.code; } };
      export const run = async () => [probe, names.map(required), await Promise.all(names.map((name) => import(name).catch((error) => error.code)))];`,
      'node_modules/probe/index.js': `try { require('node:nope'); } catch (error) { module.exports = error.code; }`,
      'node_modules/closed/package.json': '{ "exports": "./index.js" }',
      'node_modules/closed/hidden.js': '',
      'node_modules/bare/package.json': '{ "exports": { "./only": "./only.js" } }',
    },
  },
  upperCaseExtensions: {
    gives: [1, { b: 2 }, 'undefined'],
    files: {
      'main.ts': `import { a } from './A.TS'; import b from './B.JSON'; import c from './C.MJS'; export const run = () => [a, b, c];`,
      'A.TS': 'export const a: number = 1;',
      'B.JSON': '{ "b": 2 }',
      'C.MJS': 'export default typeof require;',
    },
  },
  packages: {
    files: {
      'main.ts': `import esm from 'esm-only'; import dual from 'dual'; import sub from 'dual/sub/a'; import reader from 'reader'; import required from './required.cjs';
      export const run = async () => [esm, dual, sub, reader, required, [].patched, await import('dual/hidden.js').then(() => 'loaded', () => 'refused')];`,
      'required.cjs': `module.exports = require('dual');`,
      'node_modules/esm-only/package.json': '{ "type": "module", "exports": "./a.js" }',
      'node_modules/esm-only/a.js': `export default await import.meta.url.endsWith('/esm-only/a.js');`,
      'node_modules/dual/package.json':
        '{ "exports": { ".": { "browser": "./hidden.js", "import": "./a.mjs", "require": "./a.cjs" }, "./sub/*": "./*.cjs" } }',
      'node_modules/dual/a.mjs': `export default 'import';`,
      'node_modules/dual/a.cjs': `module.exports = 'require';`,
      'node_modules/dual/hidden.js': '',
      'node_modules/reader/index.js': `Object.defineProperty(Array.prototype, 'patched', { value: 1, configurable: true });
      module.exports = require('fs').readFileSync(__dirname + '/own.txt', 'utf8');`,
      'node_modules/reader/own.txt': 'own',
    },
  },
};

/** By name: the source of `broken/<name>.ts`, which a test's file imports, and what its error must say. */
export const BROKEN: Record<string, [string, RegExp]> = {
  missingName: [`\nimport { nope } from './fine';\nconsole.log(nope);`, /missingName\.ts:2\b.*'nope'/],
  missingDefault: [`import nope from './fine';\nconsole.log(nope);`, /missingDefault\.ts:1\b.*'default'/],
  missingBuiltin: [`import 'node:nope';`, /No such built-in module: node:nope/],
  missingFile: [`import './gone';`, /'\.\/gone'.*missingFile\.ts/],
  syntax: [`type A = 1;\n\nconst = 1;`, /syntax\.ts:3\b/],
  throwing: [`interface A {\n  a: 1;\n}\nthrow new Error('at import');`, /at import[^]*throwing\.ts:4\b/],
  rejecting: [
    `interface A {\n  a: 1;\n}\nawait 1;\nthrow new Error('after await');`,
    /after await[^]*rejecting\.ts:5\b/,
  ],
};
