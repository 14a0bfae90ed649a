import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Loader } from '../../src/loader/loader.js';
import { requireFrom } from '../../src/loader/scope.js';
import { link } from '../../src/loader/syntax/link.js';
import { readLog } from '../log-sections.js';
import { createProject, type Files } from '../project.js';

const SIZE = 6;
const USES = ['effect', 'names', 'names', 'namespace', 'star', 'star', 'forward', 'forward', 'starAs'] as const;

const rarely = (times: number) => fc.integer({ min: 0, max: times }).map((value) => value === times >> 1);
const module = fc.record({
  kind: fc.constantFrom('inert', 'inert', 'inert', 'inert', 'inert', 'inert', 'busy', 'busy', 'commonjs'),
  fault: fc.tuple(rarely(60), fc.constantFrom('throws', 'awaits')).map(([has, fault]) => has && fault),
  isChanging: fc.boolean(),
  /** Two of these behind `export *` make the name ambiguous. */
  hasCommonName: rarely(4),
  edges: fc.array(fc.record({ step: fc.nat(SIZE), isBack: rarely(12), use: fc.constantFrom(...USES) }), {
    maxLength: 3,
  }),
});
type Plan = typeof module extends fc.Arbitrary<infer Value> ? Value : never;

const fileOf = (index: number, graph: Plan[]) => `m${index}.${graph[index].kind === 'commonjs' ? 'cjs' : 'js'}`;

const edgesOf = (index: number, graph: Plan[]) =>
  graph[index].edges.flatMap(({ step, isBack, use }, edge) => {
    const to = isBack ? step % SIZE : index + 1 + (step % 3);
    return to < SIZE && graph[index].kind !== 'commonjs' ? [{ to, use, name: `e${index}_${edge}` }] : [];
  });

/** The functions that a module exports, those that it passes on included. */
function namesOf(index: number, graph: Plan[]): string[] {
  const passedOn = edgesOf(index, graph).flatMap(({ to, use, name }) =>
    use === 'star' && to > index ? namesOf(to, graph) : use === 'forward' ? [name] : [],
  );
  return [`read${index}`, ...passedOn];
}

/** `read` tells all that its module sees. A busy module calls it as it loads. */
function sourceOf(index: number, graph: Plan[]): string {
  const { kind, fault, isChanging, hasCommonName } = graph[index];
  if (kind === 'commonjs') return `seen.push('c${index}'); exports.read${index} = () => 'c${index}';`;
  const looks = [isChanging ? `++count${index}` : `count${index}`, 'table.list.push(0)'];
  const imports = edgesOf(index, graph).map(({ to, use, name }) => {
    const from = `'./${fileOf(to, graph)}'`;
    // Around a cycle, a name that is passed on could lead back to itself.
    const last = to > index ? namesOf(to, graph).at(-1) : `read${to}`;
    if (use === 'effect') return `import ${from};`;
    if (use === 'star') return `export * from ${from};`;
    if (use === 'forward') return `export { ${last} as ${name} } from ${from};`;
    if (use === 'starAs') return `export * as ${name} from ${from};`;
    if (use === 'namespace') {
      looks.push(`Object.keys(${name})`, `${name}.count${to}`);
      return `import * as ${name} from ${from};`;
    }
    looks.push(`depth < 2 && ${name}(depth + 1)`);
    return `import { ${last} as ${name} } from ${from};`;
  });
  return `${imports.join('\n')}
    export let count${index} = ${index * 100};
    const table = { list: [] };
    ${hasCommonName ? `export const common = ${index};` : ''}
    export function read${index}(depth = 0) { return '(' + [${looks.join()}] + ')'; }
    ${kind === 'busy' ? `seen.push(${index}, Date.now(), Math.random(), globalThis.mark, attempt(read${index}));` : ''}
    ${fault === 'throws' ? `throw new Error('m${index}');` : fault === 'awaits' ? 'await 0;' : ''}`;
}

const step = fc.record({
  act: fc.constantFrom('names', 'names', 'probe', 'namespace', 'require', 'change', 'spy', 'mock', 'mock'),
  to: fc.nat(SIZE - 1),
});
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** A package, and a test that imports a little of it and then takes the steps. After each it looks at all that it has. */
function filesOf(graph: Plan[], steps: Step[], at: number): Files {
  const files: Files = { [`node_modules/g${at}/package.json`]: '{ "type": "module" }' };
  graph.forEach((_, index) => (files[`node_modules/g${at}/${fileOf(index, graph)}`] = sourceOf(index, graph)));
  const code = [{ act: 'names', to: 0 }, ...steps].map(({ act, to }, turn) => {
    const from = `'g${at}/${fileOf(to, graph)}'`;
    const names = namesOf(to, graph);
    const name = names[(at + turn) % names.length];
    if (act === 'change') return `globalThis.mark = ${turn}; seedEverything(${turn}); Date.now = () => ${turn};`;
    if (act === 'spy') return `spy(await import(${from}), '${name}', () => 'spy${turn}');`;
    const fakes = names.map((each) => `${each}: () => 'mock${turn}'`);
    if (act === 'mock') return `mockModule(${from}, () => ({ ${fakes.join()} }));`;
    if (act === 'require') return `seen.push(Object.keys(require(${from})));`;
    if (act === 'namespace')
      return `const all = await import(${from}); looks.push(() => Object.keys(all) + all.count${to});`;
    files[`g${at}/user${turn}.ts`] =
      `import { ${name} } from ${from}; export const look = () => ${act === 'probe' ? `typeof ${name} + ` : ''}${name}();`;
    return `looks.push((await import('./user${turn}.ts')).look);`;
  });
  files[`g${at}/main.js`] = `import { createRequire } from 'node:module';
    import { mockModule, seedEverything, spy } from 'difflogtest';
    const require = createRequire(import.meta.url);
    export async function main() {
      const looks = [];
      ${code.map((each) => `try { ${each} } catch (error) { seen.push(error.message); } seen.push(looks.map(attempt));`).join('\n')}
    }`;
  return files;
}

// Many packages to a test, since a process is slow to start.
const GROUPS = 3;
const GROUP = 50;
const plans = (numRuns: number) =>
  fc.sample(
    fc.tuple(fc.array(module, { minLength: SIZE, maxLength: SIZE }), fc.array(step, { minLength: 3, maxLength: 6 })),
    { seed: 21, numRuns, unbiased: true },
  );

test('random packages log the same in a thread, where unused modules wait, as in a process', async (t) => {
  const all = plans(GROUPS * GROUP);
  const groups = Array.from({ length: GROUPS }, (_, group) => group);
  const project = createProject(t, {
    'run.js': `import { getLogger, seedEverything } from 'difflogtest';
      globalThis.attempt = (read) => { try { return read(); } catch (error) { return error.name; } };
      export async function run(first, count) {
        for (let at = first; at < first + count; at++) {
          globalThis.seen = [];
          globalThis.mark = undefined;
          seedEverything(0);
          Date.now = () => -1;
          await (await import('./g' + at + '/main.js')).main();
          getLogger().info(at + ': ' + seen.join(' '));
        }
      }`,
    'graphs.js': `import { registerUnittest } from 'difflogtest';
      import { run } from './run.js';
      ${groups.map((group) => `const group${group} = registerUnittest()(() => run(${group * GROUP}, ${GROUP}));`).join('\n')}`,
  });
  all.forEach(([graph, steps], at) => project.write(filesOf(graph, steps, at)));

  const eager = await project.report(['--isolation', 'process']);
  for (const { status, error } of eager.tests) assert.equal(status, 'new', error);
  project.git('add', '.');
  const { tests, warnings } = await project.report();
  for (const { status, diff, error } of tests) assert.equal(status, 'passed', diff ?? error);
  for (const { isolation } of tests) assert.equal(isolation, 'thread');
  assert.deepEqual(warnings.toSorted(), eager.warnings.toSorted());
  const lines = groups.flatMap((group) => readLog(project, `graphs/group${group}`).lines.split('\n'));
  assert.match(lines.join(), /mock\d.*spy\d/);
  // Mocks read the code of importers, compiled or not.
  assert.doesNotMatch(lines.join(), /Unexpected token/);

  // Once a thread has seen a package, it leaves waiting modules unlinked, up to a test's first mock or spy.
  const files = all.flatMap(([graph], at) => graph.map((_, index) => `g${at}/${fileOf(index, graph)}`));
  project.write({
    'later.js': `import { registerUnittest } from 'difflogtest';
      import { run } from './run.js';
      const first = registerUnittest()(async () => {
        globalThis.seen = [];
        for (const file of ${JSON.stringify(files)}) await import(file).catch(() => undefined);
      });
      ${all.map((_, at) => `const only${at} = registerUnittest()(() => run(${at}, 1));`).join('\n')}`,
  });
  await project.report(['later.js', '--workers', '1']);
  assert.deepEqual(
    all.flatMap((_, at) => readLog(project, `later/only${at}`).lines.split('\n')),
    lines,
  );
});

const PACKAGE = {
  'node_modules/p/package.json': '{ "type": "module", "exports": "./index.js" }',
  'node_modules/p/index.js': `export * from './used.js'; export * from './unused.js'; export { other } from './other.js';`,
  'node_modules/p/used.js': `import './early.js'; import { one } from './one.js'; export const used = () => one;`,
  'node_modules/p/one.js': 'export const one = 1;',
  'node_modules/p/early.js': 'globalThis.ran?.push(`early`);',
  'node_modules/p/unused.js': `import { busy } from './busy.js'; export const unused = () => busy;`,
  'node_modules/p/busy.js': 'globalThis.ran?.push(`busy`); export const busy = 2;',
  'node_modules/p/other.js': `import './early.js'; export const other = 3;`,
  'a.js': `import { used } from 'p'; export const result = used();`,
};

test('only what is imported or does something runs, and every file is known all the same', async (t) => {
  const { root } = createProject(t, PACKAGE, { git: false });
  const compile = (request: Parameters<typeof link>[1]) => link({ code: request.source }, request);
  const requested = new Set<string>();
  const loader = new Loader({
    root,
    compiler: { compile, close: () => undefined },
    cannotTake: assert.fail,
    onResolve: ({ specifier }) => requested.add(specifier),
    skipsUnused: true,
  });
  const started = () =>
    Object.values(loader.modules).flatMap((each) => (each?.link?.hasStarted ? /(\w+)\.js$/.exec(each.id)?.[1] : []));
  for (let round = 0; round < 3; round++) {
    requested.clear();
    const { ran } = Object.assign(globalThis, { ran: [] });
    assert.equal((await loader.import('./a.js')).result, 1);
    assert.deepEqual(started().sort(), ['a', 'busy', 'early', 'one', 'used']);
    assert.deepEqual(ran, ['early', 'busy']);
    assert.ok(['./unused.js', './busy.js', './other.js'].every((specifier) => requested.has(specifier)));
    const isLinked = () => Object.keys(loader.modules).some((key) => key.endsWith('unused.js'));
    assert.equal(isLinked(), round === 0);
    if (round === 2) {
      assert.equal(requireFrom(loader, loader.outside).cache, loader.modules);
      assert.ok(isLinked());
    }
    const { unused, other } = await loader.import('p');
    assert.deepEqual([(unused as () => number)(), other], [2, 3]);
    loader.forget();
  }
});

test('an import that is not there is an error, even in a module that nothing uses', async (t) => {
  const project = createProject(t, {
    ...PACKAGE,
    'node_modules/p/unused.js': `import { absent } from './some.js'; export const unused = () => absent;`,
    'node_modules/p/some.js': `export * from './plain.cjs';`,
    'node_modules/p/plain.cjs': 'exports.present = 1;',
    'b.js': `import { registerUnittest } from 'difflogtest'; import './a.js'; const loads = registerUnittest()(() => 1);`,
  });
  assert.match((await project.report()).byName.loads.error ?? '', /no export named 'absent'/);
});

test('syntax that only our parser takes is an error, even in a module that nothing uses', async (t) => {
  const project = createProject(t, {
    ...PACKAGE,
    'node_modules/p/other.js': `export const other = (${Array.from({ length: 2 ** 16 }, (_, at) => `a${at}`).join()}) => 3;`,
    'b.js': `import { registerUnittest } from 'difflogtest'; import './a.js'; const loads = registerUnittest()(() => 1);`,
  });
  assert.match((await project.report()).byName.loads.error ?? '', /SyntaxError/);
});
