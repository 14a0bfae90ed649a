import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { projectEntry } from '../generated-project.js';
import { difflogtest } from '../runners/difflogtest.js';
import type { Runner } from '../runners/runner.js';
import { moduleChain } from '../suites/module-chain.js';
import { range } from '../suites/suite.js';
import type { Entry, Scenario } from './scenario.js';

const FACTS_OF_A_CLASS = 100;

const cartSource = (index: number) => `export class Cart${index} {
  constructor(public rate: number) {}
  total(items: { price: number; count: number }[]) {
    const net = items.reduce((sum, { price, count }) => sum + price * count, 0);
    return { net, gross: net * (1 + this.rate) };
  }
}
`;

const recorderSource = (classes: number[]) => `import { recording, watch } from 'difflogtest/facts';
${classes.map((index) => `import { Cart${index} } from './src/cart${index}.js';`).join('\n')}
for (const Cart of [${classes.map((index) => `Cart${index}`).join(', ')}]) {
  watch(Cart, 'total');
  recording(() => {
    for (let price = 0; price < ${FACTS_OF_A_CLASS}; price++) new Cart(0.2).total([{ price, count: 2 }, { price: 1.5, count: 3 }]);
  });
}
`;

function factsEntry(count: number): Entry {
  const classes = range(count);
  const calls = range(FACTS_OF_A_CLASS).map((index) => ({ name: String(index), body: '' }));
  const suite = {
    modules: Object.fromEntries(classes.map((index) => [`src/cart${index}.ts`, cartSource(index)])),
    // Only counted: each call stands for a fact that must pass.
    testFiles: classes.map((index) => ({ path: `facts/Cart${index}`, imports: '', tests: calls })),
  };
  const runner: Runner = {
    ...difflogtest,
    name: 'facts',
    packages: ['difflogtest', 'tsx'],
    files: () => ({ 'record.ts': recorderSource(classes) }),
    command: (invocation) =>
      invocation.record ? [process.execPath, '--import=tsx', 'record.ts'] : difflogtest.command(invocation, suite),
    needsPassingRun: true,
  };
  return projectEntry({ suite, runner });
}

export const facts: Scenario = (scaled) => {
  const count = scaled(100);
  return {
    title: `${count * 10} tests, and ${count * FACTS_OF_A_CLASS} facts of ${count} classes`,
    entries: [projectEntry({ name: 'tests', suite: moduleChain(count), runner: difflogtest }), factsEntry(count)],
  };
};

const loopSource = (isWatched: boolean, calls: number) => `import { recording, watch } from 'difflogtest/facts';
class Calculator {
  add(a, b) { return (a + b) % 1000003; }
}
if (${isWatched}) watch(Calculator, 'add');
// A program that has recorded once is the harder case for the optimiser.
recording(() => new Calculator().add(1, 2));
function loop(calculator) {
  let sum = 0;
  for (let index = 0; index < ${calls}; index++) sum = calculator.add(sum, index);
  return sum;
}
loop(new Calculator());
const start = performance.now();
const sum = loop(new Calculator());
console.log(JSON.stringify({ sum, seconds: (performance.now() - start) / 1000 / ${calls} }));
`;

function callEntry(name: 'plain' | 'watched', calls: number): Entry {
  return {
    name,
    prepare(folder) {
      mkdirSync(path.join(folder, 'node_modules'), { recursive: true });
      symlinkSync(
        path.join(import.meta.dirname, '..', '..'),
        path.join(folder, 'node_modules', 'difflogtest'),
        'junction',
      );
      writeFileSync(path.join(folder, 'package.json'), '{ "type": "module" }');
      writeFileSync(path.join(folder, 'loop.js'), loopSource(name === 'watched', calls));
      return Promise.resolve({
        async time() {
          const { stdout } = await execa(process.execPath, ['loop.js'], { cwd: folder });
          return (JSON.parse(stdout) as { seconds: number }).seconds;
        },
      });
    },
  };
}

export const watchedCall: Scenario = (scaled) => {
  const calls = scaled(20_000_000);
  return {
    title: `one call of a method outside recording, averaged over ${calls}`,
    unit: 'ns',
    entries: [callEntry('plain', calls), callEntry('watched', calls)],
  };
};
