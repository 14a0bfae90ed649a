import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { createProject, type Project } from '../project.js';

function node(project: Project, file: string, env: NodeJS.ProcessEnv = {}): string {
  const options = { cwd: project.root, env: { ...project.env, ...env }, encoding: 'utf8', timeout: 60_000 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [file], options);
  assert.equal(status, 0, stderr);
  return stdout + stderr;
}

async function verdictsOf(project: Project): Promise<string[]> {
  const { tests } = await project.report();
  return tests.map(({ name, status, error }) => `${name.slice(0, -7)}: ${status === 'failed' ? error : status}`).sort();
}

const recorder = (names: string, calls: string) => `import { recording, watchAll } from 'difflogtest/facts';
  import { ${names} } from './lib.js';
  for (const type of [${names}]) watchAll(type, { redact: ['password'] });
  await recording(async () => { ${calls} });`;

test('a fact checks what its call did to the object and the arguments, #private fields too', async (t) => {
  const source = `const FEE = 1;
    export class Sum {
      total = 0;
      add(n) { this.total += n; }
      push(list) { list.push(1); }
      peek() { /* only looks */ }
      async slowly(n) { await 0; this.total += n * 1; }
      async nested() { await 0; this.add(7); }
      login(word) { this.password = word; }
    }
    export class Rate {
      #rate = 2; #fee = FEE; #table = { tax: 4 };
      mul(n) { return n * this.#rate; }
      fee() { return this.#fee; }
      tax() { return this.#table.tax; }
    }
    export class Account {
      /** In cents. */
      #balance = 0;
      deposit(n) { this.#balance += n; }
    }
    export class Owned {
      #owner; #seen = new Set();
      constructor(owner) { this.#owner = owner; }
      greet(guest) { this.#seen.add(guest); return this.#owner.name + this.#seen.size; }
    }
    export class Ids { static #last = 0; static next() { return ++Ids.#last; } }`;
  const project = createProject(t, {
    'lib.js': source,
    'record.js': recorder(
      'Sum, Rate, Account, Owned, Ids',
      `const sum = new Sum(), rate = new Rate(), account = new Account(), owned = new Owned({ name: 'shop' });
      sum.add(5); sum.push([]); sum.peek(); await sum.nested();
      await Promise.all([sum.slowly(1), sum.slowly(2)]);
      sum.login('hunter2');
      rate.mul(5); rate.fee(); rate.tax(); account.deposit(1); account.deposit(2);
      owned.greet('a'); owned.greet('b'); Ids.next(); Ids.next();`,
    ),
  });
  assert.match(node(project, 'record.js'), /Sum\.slowly: a fact holds only its result/);
  assert.doesNotMatch(project.read('facts/Sum.fact'), /hunter2/);
  const notPassed = async () => (await verdictsOf(project)).filter((verdict) => !verdict.endsWith(': passed'));
  assert.deepEqual(await notPassed(), ['login: skipped']);

  project.write({
    'lib.js': source
      .replace('total += n;', 'total -= n;')
      .replace('list.push(1);', '')
      .replace('/* only looks */', 'this.total = null;')
      .replace('#rate = 2', '#rate = 3')
      .replace('FEE = 1', 'FEE = 2')
      .replace('tax: 4', 'tax: 5')
      .replace('#balance += n', '#balance -= n')
      .replace('#owner;', '#owner; #added = 1; added = 1;'),
  });
  assert.deepEqual(await notPassed(), [
    'add: this.total: expected 12, got -2',
    'add: this.total: expected 5, got -5',
    'deposit: this.#balance: expected 1, got -1',
    'deposit: this.#balance: expected 3, got -1',
    'fee: result: expected 1, got 2',
    'login: skipped',
    'mul: result: expected 10, got 15',
    'nested: this.total: expected 12, got -2',
    'peek: this.total: expected no change, got null',
    'push: args[0]: expected [1], got no change',
    'tax: result: expected 4, got 5',
  ]);
  assert.match((await project.run(['facts', 'update', '--yes'])).stdout, /^10 updated, 1 skipped/m);
  assert.deepEqual(await notPassed(), ['login: skipped']);
});

test('a fact that can no longer be replayed fails, and one that never could is skipped', async (t) => {
  const source = `export class Item {}
    class Inner {}
    export class Cart { put(item) {} inner(item) {} static _inner() { return new Inner(); } }
    export class Made { #n = 0; constructor() { /* nothing */ } made() { return this.#n; } }
    export class Needy { #n; constructor({ n }) { this.#n = n; } needy() { return this.#n; } }
    export class Named { #old; constructor(n) { this.#old = n; } named() { return this.#old; } }
    export class Strict { #n; constructor(n, { unit = 'm' } = {}) { /* any */ this.#n = n; this.unit = unit; } strict() { return this.#n; } }
    export class Deep { #n; constructor(given = {}) { this.#n = given.a.n; } deep() { return this.#n; } }
    export class Arrow { get = () => 1; arrow() { return 1; } }`;
  const project = createProject(t, {
    'lib.js': source,
    'record.js': recorder(
      'Item, Cart, Made, Needy, Named, Arrow, Strict, Deep',
      `new Cart().put(new Item()); new Cart().inner(Cart._inner());
      new Made().made(); new Needy({ n: 1 }).needy(); new Named(1).named(); new Arrow().arrow();
      new Strict(1).strict(); new Deep({ a: { n: 1 } }).deep();`,
    ),
  });
  node(project, 'record.js');
  project.write({
    'lib.js': source
      .replace('export class Item', 'class Item')
      .replace('/* nothing */', 'throw new Error("no");')
      .replace('/* any */', 'if (!n) throw new Error("no n");')
      .replaceAll('#old', '#renamed')
      .replace('get = () => 1;', ''),
  });
  assert.deepEqual(
    (await verdictsOf(project)).map((verdict) => verdict.replace(/It could be .*? now cannot: |\. Mend that.*/g, '')),
    [
      'arrow: its field "get" is a function, and not one that new Arrow() gives',
      'deep: skipped',
      'inner: skipped',
      'made: it needs its constructor, and new Made() throws: no',
      'named: Named has no field #old any more',
      'needy: skipped',
      'put: it uses an instance of Item, which no file exports',
      'strict: it needs its constructor, and new Strict() throws: no n',
    ],
  );
});

test('regress checks what a call did to its arguments, unless the record is of version 1', (t) => {
  const project = createProject(t, {
    'app.js': `import { regress } from 'difflogtest/facts';
      regress(function fill(list) { list.push(Number(process.env.N)); })([]);`,
  });
  node(project, 'app.js', { N: '1' });
  assert.match(node(project, 'app.js', { N: '2' }), /args\[0\]\[0\]: expected 1, got 2/);
  node(project, 'app.js', { N: '2', DIFFLOGTEST_UPDATE: '1' });
  assert.equal(node(project, 'app.js', { N: '2' }), '');
  const file = '.difflogtest/records/fill.fact';
  project.write({ [file]: JSON.stringify({ ...JSON.parse(project.read(file)), version: 1, after: undefined }) });
  assert.equal(node(project, 'app.js', { N: '3' }), '');
});
