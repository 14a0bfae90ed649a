import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const GRAPHS = 150;
const SIZE = 5;

const USES = ['effect', 'names', 'namespace', 'star', 'forward', 'starAs'] as const;

const module = fc.record({
  declares: fc.constantFrom('const', 'let', 'var'),
  hasFunction: fc.boolean(),
  edges: fc.array(fc.record({ to: fc.nat(SIZE - 1), use: fc.constantFrom(...USES) }), { maxLength: 3 }),
});
type Plan = typeof module extends fc.Arbitrary<infer Value> ? Value : never;

/** Each module tells what it sees of its imports when it runs, and again once the whole graph has. */
function sourceOf({ declares, hasFunction, edges }: Plan, index: number, graph: Plan[]): string {
  const looks: string[] = [];
  const calls: string[] = [];
  const imports = edges.map(({ to, use }, edge) => {
    const from = `'./m${to}.js'`;
    const name = `e${index}_${edge}`;
    if (use === 'effect') return `import ${from};`;
    if (use === 'star') return `export * from ${from};`;
    if (use === 'forward') return `export { value${to} as ${name} } from ${from};`;
    if (use === 'starAs') return `export * as ${name} from ${from};`;
    if (use === 'namespace') {
      looks.push(`Object.getOwnPropertyNames(${name}).filter((key) => key !== '__esModule')`, `${name}.value${to}`);
      return `import * as ${name} from ${from};`;
    }
    looks.push(name);
    if (!graph[to].hasFunction) return `import { value${to} as ${name} } from ${from};`;
    calls.push(`${name}Next()`, `${name}Peek()`);
    return `import { value${to} as ${name}, next${to} as ${name}Next, peek${to} as ${name}Peek } from ${from};`;
  });
  const next = declares === 'const' ? `value${index} + 1` : `++value${index}`;
  const functions = `export function next${index}() { return ${next}; }
    export function peek${index}() { return [${looks.join(', ')}]; }`;
  return `import { look, later } from './trace.js';
    ${imports.join('\n')}
    const lookAround = () => look(${index}, ${[...looks, ...calls].map((code) => `() => ${code}`).join(', ')});
    lookAround();
    export ${declares} value${index} = ${index * 100};
    ${hasFunction ? functions : ''}
    later.push(lookAround);`;
}

const TRACE = `export const seen = [];
  export const later = [];
  export function look(index, ...reads) {
    seen.push([index, ...reads.map((read) => { try { return String(read()); } catch (error) { return error.name; } })].join(' '));
  }`;

const MAIN = `import { later, seen } from './trace.js';
  import * as first from './m0.js';
  for (const lookAgain of later) lookAgain();
  export const result = [...seen, ...Object.entries(first).map(([key, value]) => key + '=' + (typeof value === 'number' ? value : typeof value))].join('; ');`;

test('random graphs of ES modules, with cycles and re-exports, run as they do in Node', async (t) => {
  const graphs = fc.sample(fc.array(module, { minLength: SIZE, maxLength: SIZE }), { seed: 1, numRuns: GRAPHS });
  const project = createProject(t, {
    'graphs.js': `import { registerUnittest } from 'difflogtest';
      ${graphs.map((_, at) => `const g${at} = registerUnittest()(async () => (await import('./g${at}/main.js')).result);`).join('\n')}`,
    'reference.js': `for (let at = 0; at < ${GRAPHS}; at++) console.log((await import('./g' + at + '/main.js')).result);`,
  });
  for (const [at, graph] of graphs.entries()) {
    project.write({ [`g${at}/trace.js`]: TRACE, [`g${at}/main.js`]: MAIN });
    graph.forEach((plan, index) => project.write({ [`g${at}/m${index}.js`]: sourceOf(plan, index, graph) }));
  }

  const { byName } = await project.report();
  const inNode = execFileSync(process.execPath, ['reference.js'], { cwd: project.root, encoding: 'utf8' }).split('\n');
  for (const [at, graph] of graphs.entries()) {
    assert.equal(byName[`g${at}`].status, 'new', byName[`g${at}`].error);
    const { output } = readLog(project, `graphs/g${at}`);
    assert.equal(output, JSON.stringify(inNode[at]), `${output}\n${inNode[at]}\nfor ${JSON.stringify(graph)}`);
  }
});
