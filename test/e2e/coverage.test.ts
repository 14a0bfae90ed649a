import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const FILES = {
  'src/sign é.ts': `interface Erased {
  size: number;
}

export function sign(n: number): string {
  if (n > 0) {
    return 'plus';
  }
  if (n < 0) {
    return 'minus';
  }
  return 'zero';
}

export function unused(erased: Erased): number {
  return erased.size;
}
`,
  'src/plain.cjs': `exports.called = () => {
  return 1;
};
exports.uncalled = () => {
  return 2;
};
`,
  'src/late.ts': `export const late: number = await Promise.resolve(1);
export function never() {
  return late;
}
`,
  'src/nameless.ts': 'export default function () {}\n',
  'node_modules/tiny/index.js': 'exports.one = () => 1;\n',
  'src/cases.ts': `import { registerUnittest } from 'difflogtest';
import { one } from 'tiny';
import { late } from './late.js';
import './nameless.js';
import { called } from './plain.cjs';
import { sign } from './sign é.js';

export const first = registerUnittest({})(() => sign(one() + called() + late));
export const second = registerUnittest({})(() => sign(2));
export const third = registerUnittest({})(() => sign(3));
export const apart = registerUnittest({}, { isolation: 'process' })(() => sign(-1));
export const moves = registerUnittest({})(() => (sign(-2), process.chdir('.')));
`,
};

function linesOf(lcov: string, file: string): string[] {
  const record = lcov.split('end_of_record').find((each) => each.replaceAll('\\', '/').includes(`SF:${file}\n`));
  return record?.match(/(?<=^DA:).*/gm) ?? [];
}

test('coverage sums threads and processes on the lines of the source, and changes no verdict', async (t) => {
  const project = createProject(t, FILES);
  await project.run();
  project.git('add', '.');
  await project.run();
  assert.equal(project.exists('coverage'), false);

  const { exitCode, output, changed } = await project.run(['--coverage', '--changed', '--workers', '2']);
  assert.equal(exitCode, 0, output);
  assert.match(output, /5 passed/);
  assert.deepEqual(changed, ['coverage/lcov.info']);
  assert.match(output, /sign é\.ts +\|.*\| 12-16$/m);

  const lcov = project.read('coverage/lcov.info');
  assert.equal(lcov.match(/^SF:/gm)?.length, 5);
  assert.deepEqual(linesOf(lcov, 'src/sign é.ts'), ['6,5', '7,3', '9,2', '10,2', '12,0', '16,0']);
  assert.deepEqual(linesOf(lcov, 'src/plain.cjs'), ['1,5', '2,1', '4,5', '5,0']);
  assert.deepEqual(linesOf(lcov, 'src/late.ts'), ['1,5', '3,0']);
  assert.deepEqual(linesOf(lcov, 'src/cases.ts'), ['8,5', '9,5', '10,5', '11,5', '12,5']);
  assert.match(lcov, /^FNDA:5,sign\nFNDA:0,unused$/m);
  assert.match(lcov, /^FNDA:0,default$/m);
  assert.match(lcov, /^BRDA:9,1,0,2\nBRDA:9,1,1,0$/m);
});

test('many tests in one thread are each counted once, and so is one that exits', async (t) => {
  const many = Array.from({ length: 70 }, (_, i) => `export const t${i} = registerUnittest({})(() => sign(1));`);
  const project = createProject(t, {
    'sign.ts': FILES['src/sign é.ts'],
    'cases.ts': `import { registerUnittest } from 'difflogtest';
import { sign } from './sign.js';
${many.join('\n')}
export const exits = registerUnittest({})(() => (sign(0), process.exit(1)));
`,
  });
  const { summary, warnings } = await project.report(['--coverage', '--workers', '1']);
  assert.deepEqual([summary.new, summary.failed, warnings], [70, 1, []]);
  const lines = linesOf(project.read('coverage/lcov.info'), 'sign.ts');
  assert.deepEqual(lines, ['6,71', '7,70', '9,1', '10,0', '12,1', '16,0']);
});
