import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { checkout, createProject } from '../project.js';

const REFUSED = '// @ts-expect-error';
const SOURCE = `import pino from 'pino';
import { getLogger, registerUnittest } from 'difflogtest';
const logger = getLogger();
const plain = registerUnittest({ logger })(() => 1);
export const kept: () => number = plain;
export const detect = registerUnittest({ logger, threshold: 0.1 })(({ threshold = 0.5 } = {}) => threshold);
export const called: number = detect() + detect({ threshold: 2 });
registerUnittest({ logger: pino() })(async () => 1);
registerUnittest({ mode: 'a' }, { args: [[1, 2]] })((_kwargs: { mode: 'a' | 'b' }, list: number[]) => list);
export const generic: string = registerUnittest({}, { args: [1] })(<T>(value: T) => value)('text');
${REFUSED}
registerUnittest({ threshold: 'high' })((kwargs: { threshold: number }) => kwargs);
registerUnittest({ rows: 2 }, { args: ['a'] })(({ rows }, text) => text.repeat(rows));
${REFUSED}
registerUnittest({ threshold: 'high' })(({ threshold = 0.5 } = {}) => threshold);
${REFUSED}
registerUnittest({ treshold: 1 })((kwargs: { threshold?: number }) => kwargs);
${REFUSED}
registerUnittest({}, { args: ['1'] })((n: number) => n);
${REFUSED}
registerUnittest({ logger })((needed: number) => needed);
${REFUSED}
registerUnittest({}, { sed: 1 })(() => 1);
export class Prices {
  @registerUnittest({ logger }, { args: [100, 0.2] })
  static discounted(price: number, rate: number): number { return price * (1 - rate); }
  @registerUnittest({ logger, extra: 1 })
  async total({ extra = 0 } = {}) { return extra; }
  ${REFUSED}
  @registerUnittest({ logger }, { args: ['100'] })
  static wrong(price: number) { return price; }
}
`;

for (const experimentalDecorators of [false, true]) {
  test(`kwargs and args are checked against the function (experimentalDecorators: ${experimentalDecorators})`, (t) => {
    const compilerOptions = {
      strict: true,
      module: 'nodenext',
      noEmit: true,
      skipLibCheck: true,
      experimentalDecorators,
    };
    const project = createProject(
      t,
      { 'a.ts': SOURCE, 'tsconfig.json': JSON.stringify({ compilerOptions }) },
      { packages: ['pino'] },
    );
    const tsc = path.join(checkout, 'node_modules/typescript/bin/tsc');
    const { stdout, status } = spawnSync(process.execPath, [tsc], { cwd: project.root, encoding: 'utf8' });
    assert.deepEqual([stdout, status], ['', 0]);
  });
}
