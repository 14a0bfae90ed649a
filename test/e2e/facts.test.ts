import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import type { Fact } from '../../src/features/facts/fact.js';
import { createProject, installedAt, type Project } from '../project.js';

const HEAD = `import assert from 'node:assert/strict'; import { recording, watch, watchAll } from 'difflogtest/facts';\n`;
const node = (project: Project, ...args: string[]) =>
  promisify(execFile)(process.execPath, args, { cwd: project.root, env: project.env, timeout: 120_000 });
const factsOf = (project: Project, name: string) =>
  project
    .read(`facts/${name}.fact`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as Fact);

test('watched methods behave as before, and redacted values leave no trace', async (t) => {
  const project = createProject(t, {
    'app.js': `${HEAD}
      const failure = new Error('no'), unhandled = [], pause = () => new Promise((done) => setTimeout(done, 20));
      process.on('unhandledRejection', (error) => unhandled.push(error));
      class Base { self() { return this; } }
      class A extends Base {
        fail() { throw failure; }
        async later(x) { throw x; }
        plain(x) { return Promise.reject(x); }
        cached() { return (cache ??= Promise.resolve(1)); }
        echo(x) { return x; }
        login({ deep: [{ password }] }) { throw new Error('bad ' + password); }
        create(word) { return { password: word, url: 'u:' + word }; }
      }
      class Vault { #password = 'hunter2'; header() { return 'Basic ' + this.#password; } }
      watchAll(Vault, { redact: ['password'] });
      function Old() {} Old.prototype = { run() {} };
      let cache; const a = new A(), echo = A.prototype.echo;
      const undo = watchAll(A, { redact: ['password'], maxFacts: 3 });
      watch(Old, 'run');
      setTimeout(() => a.echo('outside'), 1);
      await recording(async () => {
        assert.equal(a.self(), a);
        assert.throws(() => a.fail(), (error) => error === failure);
        assert.equal(a.cached(), cache);
        a.later('async'); a.plain('plain');
        try { await a.plain('awaited'); } catch {}
        await Promise.allSettled([a.plain('settled')]);
        assert.throws(() => a.login({ deep: [{ password: 'hunter2' }] }));
        a.create('hunter2'); new Vault().header();
        await pause();
        a.echo(() => 1); a.echo(() => 2);
        for (const x of [1, 1, 2, 3, 4]) a.echo(x);
      });
      assert.deepEqual(unhandled.sort(), ['async', 'plain']);
      undo();
      assert.equal(A.prototype.echo, echo);
      assert.ok(!Object.hasOwn(A.prototype, 'self'));`,
  });
  const { stderr } = await node(project, 'app.js');
  assert.equal(stderr.match(/could not be stored/g)?.length, 1);
  assert.doesNotMatch(project.read('facts/A.fact') + project.read('facts/Vault.fact'), /hunter2|difflogtest-/);
  const argsOf = (name: string) => factsOf(project, 'A').flatMap(({ method, args }) => (method === name ? args : []));
  assert.deepEqual(argsOf('echo'), [1, 2, 3]);
  assert.deepEqual(argsOf('create'), ['<redacted>']);
});

test('several processes add to a file in any encoding, and lose or repeat no line', async (t) => {
  const project = createProject(t, {
    'app.js': `${HEAD} class A { f(x) { return x; } } watch(A, 'f');
      recording(() => process.argv.slice(2).forEach((id) => { for (let i = 0; i < 40; i++) new A().f(id + i); }));`,
  });
  await node(project, 'app.js', 'first');
  const text = project.read('facts/A.fact').trim().replaceAll('\n', '\r\n');
  for (const encoding of ['utf8', 'utf16le'] as const) {
    project.write({ 'facts/A.fact': Buffer.from(`\ufeff${text}`, encoding) });
    await Promise.all(['a', 'b', 'c'].map((id) => node(project, 'app.js', 'first', 'shared', id)));
    const args = factsOf(project, 'A').map((fact) => fact.args[0]);
    assert.deepEqual([args.length, new Set(args).size], [200, 200]);
  }
});

test('a plain run replays facts without importing the entry file, and each fails alone', async (t) => {
  const source = `
    export class Item { constructor(price) { this.price = price; } double() { return this.price * 2; } }
    export class Cart {
      items = [];
      total(extra) { return this.items.length + extra.double(); }
      spin() { return 'spin'; }
      exit() { return 'exit'; }
      gone() {}
      float() { return 0.3; }
      integer() { return 1e15; }
      static make() { return new this(); }
    }
    export class Sub extends Cart {}
    export class Arrow { n = 1; get = () => this.n; arrow() { return this.get(); } }
    export class Secret { #n = 0; bump() { return ++this.#n; } }
    export class Lost { lost() {} }`;
  const twin = (name: string) => `export class Twin { ${name}() {} } export class Tie { tie() {} }`;
  const project = createProject(t, {
    'lib.js': source,
    'native.js': `${HEAD} import { Secret } from './lib.js'; watchAll(Secret);
      recording(() => { const secret = new Secret(); secret.bump(); secret.bump(); secret.bump(); });`,
    'a.js': twin('twin'),
    'b.js': twin('other'),
    'typed.ts': 'export class Typed { #n: number = 0; typed() { return ++this.#n; } }',
    'app.js': `${HEAD} import fs from 'node:fs'; import { Twin, Tie } from './a.js'; import { Typed } from './typed.ts';
      import { Item, Cart, Sub, Arrow, Secret, Lost } from './lib.js';
      fs.appendFileSync('started', 'x');
      for (const type of [Cart, Arrow, Secret, Lost, Tie, Typed]) watchAll(type);
      watchAll(Twin, { module: 'a.js' });
      recording(() => {
        const cart = Sub.make(), arrow = new Arrow(), secret = new Secret(), typed = new Typed();
        cart.items.push(1); arrow.n = 5;
        cart.spin(); cart.exit(); cart.total(new Item(4)); cart.gone(); cart.float(); cart.integer();
        arrow.arrow(); secret.bump(); secret.bump(); typed.typed(); typed.typed();
        new Lost().lost(); new Twin().twin(); new Tie().tie();
      });`,
  });
  await node(project, 'native.js');
  await node(project, '--import', import.meta.resolve('tsx'), 'app.js');
  project.write({
    'lib.js': source
      .replace("return 'spin'", 'for (;;)')
      .replace("return 'exit'", 'process.exit(0)')
      .replace('gone() {}', '')
      .replace('0.3', '0.1 + 0.2')
      .replace('1e15', '1e15 + 1')
      .replace('class Lost', 'class Found'),
    'facts/Arrow.fact': `<<<<<<< HEAD\n${project.read('facts/Arrow.fact')}`,
  });
  const report = await project.report(['--timeout-minutes', '0.08']);
  const methodsThat = (status: string) =>
    report.tests
      .flatMap((each) => (each.status === status && /-\w{6}$/.test(each.name) ? each.name.slice(0, -7) : []))
      .sort();
  assert.deepEqual(
    methodsThat('passed'),
    ['arrow', 'bump', 'bump', 'bump', 'float', 'make', 'total', 'twin', 'typed', 'typed'],
    JSON.stringify(report.tests),
  );
  assert.deepEqual(methodsThat('skipped'), []);
  assert.deepEqual(methodsThat('failed'), ['exit', 'gone', 'integer', 'lost', 'spin', 'tie']);
  assert.match(JSON.stringify(report), /conflict marker/);
  assert.equal(project.read('started'), 'x');
});

test('facts of one version of semver fail on another exactly where the two differ', async (t) => {
  const project = createProject(
    t,
    {
      'app.js': `${HEAD} import next from 'semver'; import old from 'semver-old';
        const calls = [];
        for (const version of ['0.0.0', '1.2.3', '1.2.3-alpha.1', '2.0.0-0', '1.2.3+build', '3.1.0-rc.1+b.7', '1.0.0-beta'])
          for (const release of ['major', 'minor', 'patch', 'premajor', 'preminor', 'prepatch', 'prerelease', 'release', 'odd'])
            for (const id of [undefined, 'alpha', 'beta', 'not valid', '1']) calls.push([version, release, id]);
        const end = ({ SemVer }, [version, ...args]) => {
          try { return JSON.stringify(new SemVer(version).inc(...args)); } catch (error) { return String(error); }
        };
        console.log(JSON.stringify(calls.map((call) => end(next, call) !== end(old, call))));
        watch(next.SemVer, 'inc', { module: 'semver' });
        // The surplus argument tells these calls from those that inc makes of itself.
        for (const [version, ...args] of calls)
          try { recording(() => new next.SemVer(version).inc(...args, undefined, 'outermost')); } catch {}`,
    },
    { packages: ['semver', 'semver-old'] },
  );
  const differs = JSON.parse((await node(project, 'app.js')).stdout) as boolean[];
  assert.equal((await project.report()).exitCode, 0);
  const link = path.join(project.root, 'node_modules', 'semver');
  fs.unlinkSync(link);
  fs.symlinkSync(installedAt('semver-old'), link, 'junction');
  const { tests } = await project.report();
  const failed = new Set(tests.flatMap(({ status, name }) => (status === 'failed' ? name : [])));
  const outermost = factsOf(project, 'SemVer').filter(({ args }) => args.includes('outermost'));
  assert.deepEqual(
    outermost.map(({ name }) => failed.has(name)),
    differs,
  );
  assert.ok(differs.includes(true) && differs.includes(false));
  t.diagnostic(`${differs.filter(Boolean).length} of ${differs.length} calls differ`);
});

test('a change to a static constant or to the #private state of a result fails, and static state is restored', async (t) => {
  const shop = (rate, cents) => `class Money { #cents = ${cents}; }
    export class Shop {
      static RATES = { tax: ${rate} };
      static issued = [];
      static tax(n) { return n * Shop.RATES.tax; }
      static issue() { return Shop.issued.push('x'); }
      static count() { return Shop.issued.length; }
      price() { return new Money(); }
    }`;
  const project = createProject(t, {
    'shop.js': shop(2, 1),
    'record.js': `import { recording, watchAll } from 'difflogtest/facts'; import { Shop } from './shop.js';
      watchAll(Shop);
      recording(() => [Shop.issue(), Shop.issue(), Shop.issued.splice(0), Shop.count(), Shop.tax(1), new Shop().price()]);`,
  });
  execFileSync(process.execPath, ['record.js'], { cwd: project.root, env: project.env });
  project.write({ 'shop.js': shop(3, 2) });
  const { tests } = await project.report();
  assert.deepEqual(
    tests.map(({ status, error }) => error ?? status),
    ['passed', 'passed', 'passed', 'result: expected 2, got 3', '["#cents"]: expected 1, got 2'],
  );
});

test('a difference is a failure unless the call used what could not be restored', async (t) => {
  const shop = (isChanged) => `export class Shop {
      static rate = 2;
      password = 'top secret';
      constructor(fee = 1) { this.add = (n) => n + fee; }
      greet() { return '${isChanged ? 'hello' : 'hi'}'; }
      check() { return this.password.length; }
      total() { return this.add(1); }
      ${isChanged ? '' : 'async'} later() { return 1; }
      refuse() { throw Object.assign(new Error('no'), { status: ${isChanged ? 500 : 404} }); }
      taxed() { return Shop.rate; }
    }`;
  const project = createProject(t, {
    'shop.js': shop(false),
    'record.js': `import { recording, watchAll } from 'difflogtest/facts'; import { Shop } from './shop.js';
      watchAll(Shop, { redact: ['password'] });
      await recording(async () => {
        const shop = new Shop(5);
        shop.greet(); shop.check(); shop.total(); await shop.later();
        try { shop.refuse(); } catch {}
        Shop.rate = 3; shop.taxed(); Shop.rate = 2; shop.taxed();
      });`,
  });
  execFileSync(process.execPath, ['record.js'], { cwd: project.root, env: project.env });
  project.write({ 'shop.js': shop(true).replace(`password = 'top secret';`, '') });
  const { tests } = await project.report();
  assert.deepEqual(
    tests.map(({ status, error }) => (status === 'failed' ? error : status)),
    [
      'result: expected "hi", got "hello"',
      'skipped',
      'skipped',
      'expected a promise, got none',
      'error.status: expected 404, got 500',
      'passed',
      'passed',
    ],
  );
});

test('facts are found where a config of several files says, and keep their console output, warnings and coverage', async (t) => {
  const shop = (rate) => `export class Shop {
      tax(n) {
        console.log('taxing', n);
        if (process.env.LEAK) setInterval(() => {}, 1000);
        return n * ${rate};
      }
    }`;
  const project = createProject(t, {
    'shop.js': shop(2),
    'places.ts': `export const places = { ['facts' + 'Dir']: 'recorded' as string };`,
    'difflogtest.config.ts': `import { places } from './places.js'; export default { ...places };`,
    'record.js': `${HEAD} import { Shop } from './shop.js'; watchAll(Shop); recording(() => new Shop().tax(21));`,
  });
  await node(project, 'record.js');
  assert.deepEqual([project.exists('recorded/Shop.fact'), project.exists('facts')], [true, false]);
  assert.match((await project.run(['--coverage'])).output, /1 passed/);
  assert.match(project.read('coverage/lcov.info'), /^SF:shop\.js$[^]*^DA:5,1$/m);

  project.write({ 'shop.js': shop(3) });
  const { exitCode, output } = await project.run([], { env: { LEAK: '1' } });
  assert.equal(exitCode, 1);
  for (const expected of [/expected 42, got 63/, /taxing 21/, /WARN +recorded.Shop\.fact.* left a timer running/])
    assert.match(output, expected);
});
