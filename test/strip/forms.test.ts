// Each program is run as it is written and as it is stripped, and must report the same.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import ts from 'typescript';
import { createProject } from '../project.js';

interface Transform {
  transform: { handler(this: object, code: string, id: string): { code: string; map: object } | undefined };
}

const require = createRequire(import.meta.url);
const { strip } = require('difflogtest/strip') as { strip: { rollup(): Transform } };
const runtime = require('difflogtest') as object;

function transform(code: string, file = '/app.ts') {
  const seen = { warnings: [] as string[], watched: [] as string[] };
  const context = {
    warn: (text: string) => seen.warnings.push(text),
    addWatchFile: (f: string) => seen.watched.push(f),
  };
  return { code, ...strip.rollup().transform.handler.call(context, code, file), ...seen };
}

async function run(code: string, fileName: string, experimentalDecorators: boolean): Promise<unknown[]> {
  const { ModuleKind, ScriptTarget, JsxEmit } = ts;
  const compilerOptions = {
    module: ModuleKind.CommonJS,
    target: ScriptTarget.ES2022,
    jsx: JsxEmit.React,
    experimentalDecorators,
  };
  const { outputText, diagnostics } = ts.transpileModule(code, { compilerOptions, fileName, reportDiagnostics: true });
  assert.deepEqual(
    diagnostics?.map(({ messageText }) => messageText),
    [],
    code,
  );
  const said: unknown[] = [];
  const load = (name: string) =>
    name === 'difflogtest' ? runtime : (name.endsWith('.js') && said.push(name), { x: 1 });
  const program = (0, eval)(`async (require, exports, say) => {${outputText}\n}`) as (...args: unknown[]) => unknown;
  await program(load, {}, (...values: unknown[]) => said.push(...values));
  return said.filter(
    (each, index) => typeof each !== 'string' || !each.endsWith('.js') || said.indexOf(each) === index,
  );
}

const IMPORT = `import { getLogger, registerUnittest } from 'difflogtest';\n`;
const USE = `({ x: 'GONE' })((n = 1) => n); say(f(2), f.name);`;

/** `GONE` marks what must go. The package's name must go too. */
const STRIPPED: Record<string, string> = {
  'an alias.ts': `import { registerUnittest as t, type Logger } from 'difflogtest'; let l: Logger; const f = t${USE}`,
  'mocks.ts': `import { mockModule, onTestEnd, registerUnittest, spy } from 'difflogtest'; const o = { m: () => 1 };
    const send = spy('GONE', () => 2); mockModule('./GONE.js', () => ({ send })); spy(o, 'm', () => 'GONE');
    spy(globalThis, 'fetch'); spy(Date, 'now', () => 'GONE'); spy(Map.prototype, 'GONE'); onTestEnd(() => say('GONE'));
    const f = registerUnittest({ onSave: spy('GONE') })((n) => n); say(f(2), o.m());`,
  'an awaited mock.ts': `import { mockModule } from 'difflogtest'; await mockModule('./GONE.js', async () => ({})); say(1);`,
  'cases.ts': `import { combinations, registerUnittest } from 'difflogtest'; const TABLE = combinations({ a: ['GONE'] });
    const f = registerUnittest({}, { cases: TABLE, variant: 'GONE' })((n) => n); say(f(2));
    const g = registerUnittest({}, { cases: async () => ['GONE'] })((n) => n); say(g(3));
    class A { @registerUnittest({}, { fixtures: './GONE/*.md' }) m(n) { return n; } } say(new A().m(4));`,
  'a namespace.js': `import * as d from 'difflogtest'; const f = d['registerUnittest']${USE}`,
  'require.cjs': `const { registerUnittest: t, getLogger } = require('difflogtest'); const f = t${USE}`,
  'require of the whole.cjs': `const d = require('difflogtest'), t = d.registerUnittest, f = (0, t)${USE}`,
  'require in place.cjs': `const f = require('difflogtest').registerUnittest${USE}`,
  'import equals.ts': `import d = require('difflogtest'); import t = d.registerUnittest; const f = t${USE}`,
  'an awaited import.mjs': `const { registerUnittest } = await import('difflogtest'); const f = registerUnittest${USE}`,
  'a mark and CRLF.ts': `\uFEFF// é😀\r\n${IMPORT.replace('\n', '\r\n')}const f = registerUnittest\r\n${USE}`,
  'types around it.ts': `${IMPORT}const f = (registerUnittest<{}>({ x: 'GONE' }) as any)!((() => 1) as () => 1,); say(f.name);`,
  'stacked.ts': `${IMPORT}const f = registerUnittest({}, { name: 'GONE' })(registerUnittest()(() => 1)); say(f(), f.name);`,
  'names.js': `${IMPORT}function g() {}
    const o = { a: registerUnittest()(function () {}), b: registerUnittest()(function c() {}), d: registerUnittest()(g) };
    say(o.a.name, o.b.name, o.d === g);`,
  'a method that loses its object.js': `${IMPORT}const o = { m() { return this === o } }; say(registerUnittest()(o.m)());`,
  'constants.ts': `${IMPORT}import { readFileSync } from 'node:fs'; import data from './GONE.json';
    const logger = getLogger().child({ a: 'GONE' }), kept = 1, rows = [new Map([[1, \`GONE\${kept}\`]]), -1, null];
    function build() { return [build, 'GONE', data, readFileSync] }
    const base = { logger }, options = { ...base, rows, more: /* @__PURE__ */ build() };
    const f = registerUnittest(options, { args: [build()] })(({ rows }) => rows); say(f({ rows: 3 }), kept);`,
  'a constant that the application uses.ts': `${IMPORT}const a = 1, b = 2, c = 3, d = 4; export { b };
    const deco = (value: number) => (say(value), () => {}); class K { field = d; constructor(d = 0) {} }
    const f = registerUnittest({ a, b, c, d })(() => ({ a }));
    function g(n = c) { var c2; return n } say(f(), g(), exports.b, new K().field);`,
  'a constant that does something.js': `${IMPORT}const a = say('made'), o = { get x() { say('read') } }, b = { ...o }, c = (say(1), 2);
    const f = registerUnittest({ a, b, c })(say); f(1);`,
  'an import that only the kwargs use.ts': `${IMPORT}import { x } from './setup.js'; import { T } from './types.js';
    const f = registerUnittest({ x: x as T })(say); f(1);`,
  'tests that nothing refers to.js': `${IMPORT}const unused = registerUnittest()(() => getLogger().info('GONE'));
    registerUnittest({}, { name: 'a' })(() => 'GONE'); say(1);`,
  'a note.js': `import { note } from 'difflogtest'; if (say(1) > 5) note('GONE'); else say(2);`,
  'no semicolons.js': `${IMPORT}let a = say
    registerUnittest()(a)('called')
    let b = say
    registerUnittest({}, { name: 'GONE' })(() => 1)
    ;[1].map((n) => b(n))`,
  'decorators.ts': `${IMPORT}const other = (..._: unknown[]): any => void say('other');
    class K { a = 2
      @registerUnittest({ x: 'GONE' }) @registerUnittest() static s() { return 1 }
      @other @registerUnittest({ logger: getLogger() }) m() { return this.a }
      @registerUnittest() @other async n() {} }
    say(K.s(), K.s.name, new K().m(), K.name);`,
  'JSX.tsx': `${IMPORT}const React = { createElement: (tag: () => 1) => tag() }, Item = () => 1;
    const F = registerUnittest({ React, Item, x: <Item>GONE</Item> })(() => <Item />); say(F());`,
  'a shadowed name.js': `${IMPORT}const f = registerUnittest${USE}
    const own = () => () => 'own'; say(((registerUnittest) => registerUnittest()(1))(own));
    { const registerUnittest = own; say(registerUnittest()(1)); }`,
};

const LEFT_ALONE: Record<string, string> = {
  'a function of that name': `const registerUnittest = () => () => 1; say(registerUnittest()(2));`,
  'kwargs that assign': `${IMPORT}let n = 0; registerUnittest({ n: n++ })(say); registerUnittest({ n: (n += 2) })(say);`,
  'a factory that is kept': `${IMPORT}const t = registerUnittest(); say(t(1));`,
  'spread arguments': `${IMPORT}say(registerUnittest()(...[1]));`,
  'a variable that may change': `let { registerUnittest } = require('difflogtest'); registerUnittest()(say);`,
  'a note that does something': `import { note } from 'difflogtest'; note(say(1));`,
};

for (const [name, source] of Object.entries(STRIPPED)) {
  test(`stripped, and the same: ${name}`, async () => {
    const { code } = transform(source, `/${name}`);
    assert.doesNotMatch(code, /GONE|difflogtest/);
    const fileName = name.endsWith('x') ? 'app.tsx' : 'app.ts';
    for (const experimental of name === 'decorators.ts' ? [false, true] : [false]) {
      const said = await run(source, fileName, experimental);
      assert.notDeepEqual(said, []);
      assert.deepEqual(await run(code, fileName, experimental), said, code);
    }
  });
}

for (const [name, source] of Object.entries(LEFT_ALONE)) {
  test(`left alone: ${name}`, () => assert.equal(transform(source).code, source));
}

test('what the application uses of the package is still imported', () => {
  const { code } = transform(`${IMPORT}export const f = registerUnittest()(function f() { getLogger(); });`);
  assert.equal(code, `import { getLogger } from 'difflogtest';\nexport const f = (function f() { getLogger(); });`);
});

test("a constant stays if eval or a parameter's decorator can reach it", () => {
  for (const use of [`eval('rows')`, 'class K { m(@inject(rows) rows) {} }']) {
    assert.match(transform(`${IMPORT}const rows = [7]; registerUnittest({ rows })(() => 1); ${use}`).code, /\[7\]/);
  }
});

test("a project's re-export is followed, and a function of its own is not taken for ours", (t) => {
  const ours = {
    'named.ts': `export { registerUnittest } from 'difflogtest';`,
    'star.ts': `export * from './circle.js'; export * from './named.js';`,
    'local.ts': `${IMPORT}export { registerUnittest };`,
    'constant.ts': `import * as d from 'difflogtest'; export const registerUnittest = d.registerUnittest;`,
    'whole.js': `module.exports = require('difflogtest');`,
    'object.js': `const { registerUnittest } = require('difflogtest'); module.exports = { registerUnittest };`,
  };
  const others = {
    'own.ts': `export * from 'difflogtest'; export function registerUnittest() { return () => 1; }`,
    'circle.ts': `export * from './circle.js';`,
    'renamed.ts': `export { sample as registerUnittest } from 'difflogtest';`,
  };
  const tsconfig = '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }';
  const { root } = createProject(t, { ...ours, ...others, 'tsconfig.json': tsconfig, 'app.ts': '' }, { git: false });
  const through = (source: string) =>
    transform(
      `import { registerUnittest } from '${source}'; export default registerUnittest({ GONE })(f);`,
      path.join(root, 'app.ts'),
    );
  const sources = (files: object) => Object.keys(files).map((file) => `./${path.parse(file).name}.js`);
  for (const source of [...sources(ours), '@/named']) assert.doesNotMatch(through(source).code, /GONE/, source);
  for (const source of [...sources(others), './missing.js']) assert.match(through(source).code, /GONE/, source);
  assert.deepEqual(through('./named.js').watched, [path.join(root, 'named.ts')]);
});

test('the source map leads back to the line and column', () => {
  const source = `\uFEFF${IMPORT}export const f = registerUnittest({\r\n  a: '😀',\r\n})(() => marker);`;
  const { code, map } = transform(source);
  const position = { line: 2, column: code.split('\n')[1]?.indexOf('marker') ?? -1 };
  const found = originalPositionFor(new TraceMap(JSON.stringify(map)), position);
  assert.deepEqual(found, { source: '/app.ts', line: 4, column: 9, name: null });
});

test('a file that cannot be parsed is passed on, with a warning', () => {
  const source = `${IMPORT}const = ;`;
  const { code, warnings } = transform(source);
  assert.equal(code, source);
  assert.match(warnings.join(), /^\/app\.ts keeps its tests, since it cannot be parsed at line 2: /);
});
