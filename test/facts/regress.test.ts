import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { regress } from '../../src/features/facts/api.js';
import type { Fact } from '../../src/features/facts/fact.js';
import { createProject, type Project } from '../project.js';

const HEAD = `import { regress, RegressionError } from 'difflogtest/facts';\nconst N = Number(process.env.N ?? 1);\n`;

function node(project: Project, env: NodeJS.ProcessEnv = {}, file = 'app.js'): string {
  const { status, stdout, stderr } = spawnSync(process.execPath, [file], {
    cwd: project.root,
    env: { ...project.env, ...env },
    encoding: 'utf8',
    timeout: 60_000,
  });
  assert.equal(status, 0, stderr);
  return stdout + stderr;
}

const recordsOf = (project: Project, name: string) =>
  project
    .read(`.difflogtest/records/${name}.fact`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as Fact);

test('a later process is checked against the first call, and an update keeps the uuid', (t) => {
  const project = createProject(t, {
    'app.js': `${HEAD}regress(function cart(id) { return { items: [{ price: id * N }] }; })(8);
      regress(() => N, { name: 'fixed', update: false, raiseOnError: false })();`,
  });
  assert.equal(node(project), '');
  const [first] = recordsOf(project, 'cart');
  assert.deepEqual([first?.class, first?.module, first?.args], ['', 'app.js', [8]]);
  assert.ok(Date.parse(first?.time ?? '') > 0);
  assert.doesNotMatch(project.git('status', '--porcelain'), /difflogtest/);
  assert.match(node(project, { N: '2' }), /cart\(8\) differs.*\n\s*items\[0\]\.price: expected 8, got 16/);
  assert.equal(node(project, { N: '2', DIFFLOGTEST_LOG_LEVEL: 'silent' }), '');
  assert.equal(node(project, { N: '1.001', DIFFLOGTEST_TOLERANCE: '0.01' }), '');
  assert.match(node(project, { DIFFLOGTEST_TOLERANCE: 'lots' }), /DIFFLOGTEST_TOLERANCE is ignored/);
  assert.match(
    node(project, { N: '2', DIFFLOGTEST_UPDATE: '1', DIFFLOGTEST_RAISE_ON_ERROR: '1' }),
    /fixed\(\) differs/,
  );
  assert.deepEqual(
    recordsOf(project, 'cart').map(({ uuid, result }) => [uuid, result]),
    [[first?.uuid, { items: [{ price: 16 }] }]],
  );
});

test('raiseOnError throws or rejects, and an error is a result like any other', (t) => {
  const project = createProject(t, {
    'app.js': `${HEAD}for (const fn of [
        function plain() { return N; },
        async function later() { return N; },
        function promised() { return Promise.resolve(N); },
        function fails() { throw new RangeError('no ' + N); },
      ]) {
        try { console.log(await regress(fn, { raiseOnError: true })()); }
        catch (error) { console.log(error instanceof RegressionError ? error.differences[0] : error.name); }
      }`,
  });
  assert.equal(node(project), '1\n1\n1\nRangeError\n');
  assert.equal(node(project), '1\n1\n1\nRangeError\n');
  assert.equal(
    node(project, { N: '2' }),
    `${'result: expected 1, got 2\n'.repeat(3)}expected the error RangeError("no 1"), got the error RangeError("no 2")\n`,
  );
});

for (const experimentalDecorators of [false, true]) {
  test(`a method's state is part of its call, with ${experimentalDecorators ? 'experimental' : 'standard'} decorators`, (t) => {
    const source = `${HEAD}class Meter {
        count = 0;
        @regress next() { return ++this.count * N; }
        @regress() static unit() { return N; }
        @regress({ name: 'other' }) async read() { return N; }
      }
      class Double extends Meter { @regress next() { return super.next() * 2; } }
      const meter = new Meter();
      meter.next(); meter.next(); Meter.unit(); await meter.read(); new Double().next();`;
    const { code } = transformSync(source, {
      loader: 'ts',
      target: 'node20',
      tsconfigRaw: { compilerOptions: { experimentalDecorators } },
    });
    const project = createProject(t, { 'app.js': code });
    assert.equal(node(project), '');
    assert.deepEqual(
      recordsOf(project, 'Meter').map(({ method }) => method),
      ['next', 'next', 'unit', 'other', 'next'],
    );
    assert.equal(node(project, { N: '2' }).match(/differs/g)?.length, 6);
  });
}

test('#private state that a compiler has hidden raises no false alarm', (t) => {
  const source = `${HEAD}class Ids { static #last = 0; @regress static next() { return ++Ids.#last; } }
    class Tally { #count = 0; @regress add() { return ++this.#count; } }
    const tally = new Tally();
    Ids.next(); Ids.next(); tally.add(); tally.add();`;
  const project = createProject(t, { 'app.js': transformSync(source, { loader: 'ts', target: 'node20' }).code });
  assert.deepEqual(node(project).match(/differs|cannot be read/g), ['cannot be read', 'cannot be read']);
});

test('functions of one name in two files share records only under a given name, and then say so', (t) => {
  const file = (value: number) =>
    `${HEAD}regress(function total() { return ${value}; })(); regress(() => 0, { name: 'both' })();`;
  const project = createProject(t, { 'a.js': file(1), 'b.js': file(2), 'app.js': `import './a.js'; import './b.js';` });
  assert.equal(node(project), '[WARNING] regress: both in b.js is checked against records of that name from a.js.\n');
});

test('records that change or go while the program runs are seen, and what cannot be stored is reported once', (t) => {
  const project = createProject(t, {
    'app.js': `${HEAD}import fs from 'node:fs';
      const file = 'kept/echo.fact';
      const echo = regress(function echo(value) { return value; });
      echo(1);
      fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('"result":1', '"result":77'));
      echo(1);
      fs.rmSync('kept', { recursive: true });
      echo(1);
      console.log(echo(() => 'a')(), echo(() => 'b')());`,
  });
  const output = node(project, { DIFFLOGTEST_RECORDS_DIR: 'kept' });
  assert.deepEqual(output.match(/expected.*|could not be stored/g), ['expected 77, got 1', 'could not be stored']);
  assert.match(output, /^a b$/m);
  assert.match(project.read('kept/echo.fact'), /"result":1,/);
  assert.ok(project.exists('kept/.gitignore'));
});

test('under run-unittests a function is only called', async (t) => {
  const project = createProject(t, {
    'app.js': `${HEAD}import { registerUnittest } from 'difflogtest';
      let count = 0;
      const next = regress(() => ++count, { name: 'next', raiseOnError: true });
      export const counts = registerUnittest({})(() => [next(), next()]);`,
  });
  const { exitCode, output } = await project.run();
  assert.equal(exitCode, 0, output);
  assert.ok(!project.exists('.difflogtest/records'));
});

test('a nameless function and a bad option are refused, and a function keeps its type, name and length', () => {
  assert.throws(() => regress(() => 1), /has no name/);
  assert.throws(() => regress(Math.abs, { tolerance: -1 }), /"tolerance" of regress must be/);
  assert.throws(() => regress(Math.abs, { raise: true } as object), /no option "raise"/);
  const abs: (value: number) => number = regress(Math.abs);
  assert.deepEqual([abs.name, abs.length], ['abs', 1]);
  class Typed {
    @regress bare(value: number) {
      return value;
    }
    @regress({ update: true }) static called(value: string) {
      return value;
    }
  }
  assert.equal(Typed.called.length, 1);
});
