import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { IMPORTS, readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const METHODS = `${IMPORTS}
const doubled = (fn, _context, descriptor) => {
  const original = descriptor?.value ?? fn;
  const wrapped = function (...args) { return 2 * original.apply(this, args); };
  return descriptor ? { ...descriptor, value: wrapped } : wrapped;
};
export class Prices {
  static unit = 'EUR';
  base = 10;
  @registerUnittest({ logger }, { args: [100, 0.2] })
  static discounted(price: number, rate: number) { return price * (1 - rate) + this.unit; }
  @doubled
  @registerUnittest({ extra: 5 })
  total({ extra = 0 } = {}) { return this.base + extra; }
}`;

test('registered functions and methods', async (t) => {
  const project = createProject(t, {
    'helper.ts': `${IMPORTS} logger.info('while importing'); export const help = () => logger.warn('from a helper');`,
    'a.ts': `${IMPORTS} import { help } from './helper.js';
      const modeAtImport = isUnittestMode();
      export const shared = registerUnittest({ logger })(async () => { await null; help(); logger.debug('no'); return modeAtImport; });
      const kwargs = registerUnittest({ logger, limit: 1 }, { args: ['x'] })(({ limit = 5 } = {}, more = '') => limit + more);
      const caller = registerUnittest()(() => kwargs());
      const generator = registerUnittest()(function* () { const seen = [1]; yield seen.length; seen.push(2); return seen.length; });
      const expected = registerUnittest({}, { throws: true })(() => { throw new RangeError('too far'); });
      const unexpected = registerUnittest({}, { throws: true })(() => 1);
      const skipped = registerUnittest({}, { skip: 'slow' })(() => 1);
      const misspelt = registerUnittest({}, { sed: 1 })(() => 1);
      const named = registerUnittest({}, { name: 'two words' })(() => 1);
      const seeded = registerUnittest({}, { seed: 7 })(() => { const first = Math.random(); seedEverything(7); return first === Math.random(); });
      const random = registerUnittest()(() => Math.random());
      const sameRandom = registerUnittest()(() => Math.random());
      const otherRandom = registerUnittest({}, { seed: 1 })(() => Math.random());
      const cached = registerUnittest()(() => { let calls = 0; const count = lruCache(() => ++calls); count(); return count(); });
      const atTheCall = registerUnittest()(() => {
        const cart = new Map([['tea', 1]]);
        logger.child({ user: 3 }).info('cart', cart.size);
        logger.info('%o', cart);
        cart.clear();
      });`,
    'standard/m.ts': METHODS,
    'legacy/m.ts': METHODS,
    'legacy/tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
  });
  const { byName } = await project.report();
  const output = (name) => readLog(project, `a/${name}`).output;

  await t.test("a helper's lines are captured, but not debug lines or those of the import", () => {
    assert.deepEqual(readLog(project, 'a/shared'), { lines: '[WARNING] from a helper', output: 'true' });
  });
  await t.test('kwargs and args are passed under test, and not when another test calls the function', () => {
    assert.deepEqual([output('kwargs'), output('caller')], ['"1x"', '"5"']);
  });
  await t.test('a generator is run to its end', () => {
    assert.deepEqual(readLog(project, 'a/generator'), { lines: '[YIELD] 1', output: '2' });
  });
  await t.test('with throws, the error is the output and returning fails', () => {
    assert.match(output('expected'), /RangeError.*too far/s);
    assert.equal(byName.unexpected.reason, 'did-not-throw');
  });
  await t.test('skip, name and a misspelt setting', () => {
    assert.deepEqual([byName.skipped.status, byName.skipped.reason], ['skipped', 'skip']);
    assert.equal(byName['two words'].status, 'new');
    assert.match(byName.misspelt.error, /Unknown setting "sed"\. Did you mean "seed"/);
  });
  await t.test('each test starts the random sequence of its seed', () => {
    assert.equal(output('seeded'), 'true');
    assert.equal(output('random'), output('sameRandom'));
    assert.notEqual(output('random'), output('otherRandom'));
  });
  await t.test('lruCache steps aside unless it is enabled', async () => {
    assert.equal(output('cached'), '2');
    assert.match((await project.report(['a.ts:cached', '--enable-lru-cache'])).byName.cached.diff, /^\+ ?1$/m);
  });
  await t.test('a value is logged whole, as it was at the call', () => {
    assert.equal(
      readLog(project, 'a/atTheCall').lines,
      '[INFO] cart 1 {\n  user: 3,\n}\n[INFO] Map {\n  "tea" => 1,\n}',
    );
  });
  await t.test('both kinds of decorator work, with other decorators around them', () => {
    for (const kind of ['standard', 'legacy']) {
      assert.equal(readLog(project, `${kind}/m/Prices.discounted`).output, '"80EUR"');
      assert.equal(readLog(project, `${kind}/m/Prices.total`).output, '30');
    }
  });
});

test("an application's pino logger is captured with its children, redact and serializers", async (t) => {
  const project = createProject(
    t,
    {
      'a.ts': `import pino from 'pino'; import { registerUnittest } from 'difflogtest';
      const logger = pino({ level: 'silent', redact: ['user.password'], serializers: { card: (card) => card.slice(-2) } });
      const early = logger.child({ part: 'db' });
      const work = () => {
        logger.trace('hidden');
        logger.info({ user: { password: 'hunter2' }, card: '4242' }, 'login');
        early.fatal('down');
      };
      const inThread = registerUnittest({ logger })(work);
      const inProcess = registerUnittest({ logger }, { isolation: 'process' })(work);`,
    },
    { packages: ['pino'] },
  );
  await project.run();
  const lines =
    '[INFO] login {\n  user: {\n    password: "[Redacted]",\n  },\n  card: "42",\n}\n[ERROR] down {\n  part: "db",\n}';
  assert.equal(readLog(project, 'a/inThread').lines, lines);
  assert.equal(readLog(project, 'a/inProcess').lines, lines);
});

test('outside a test run the function is returned as it is, and the logger prints', (t) => {
  const project = createProject(t, {
    'app.js': `${IMPORTS} import { createRequire } from 'node:module';
      const fn = () => 1;
      const isShared = createRequire(import.meta.url)('difflogtest').getLogger() === logger;
      logger.debug('quiet');
      logger.success({ rows: 3 }, 'Loaded');
      logger.info(registerUnittest({ logger })(fn) === fn, isUnittestMode(), isShared);`,
  });
  const run = (env) =>
    execFileSync(process.execPath, ['app.js'], { cwd: project.root, env: { ...project.env, ...env } }).toString();
  assert.equal(run({}), '[SUCCESS] Loaded {\n  rows: 3,\n}\n[INFO] true false true\n');
  const json = run({ DIFFLOGTEST_LOG_FORMAT: 'json', DIFFLOGTEST_LOG_LEVEL: 'debug' })
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual(
    json.map(({ msg, rows }) => [msg, rows]),
    [
      ['quiet', undefined],
      ['Loaded', 3],
      ['true false true', undefined],
    ],
  );
});
