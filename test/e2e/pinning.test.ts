import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS, readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const SOURCE = `${IMPORTS}
import crypto, { randomBytes, randomInt, randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { nanoid } from 'nanoid';
import { v4 } from 'uuid';
const { now } = Date;
const before = new Date(0);
const frozen = registerUnittest({}, { now: '2025-01-15T14:30:00' })(async () => {
  await new Promise((done) => setTimeout(done, 5));
  class Later extends Date {}
  const times = [Date.now(), now(), +new Date(), +new Later(), globalThis.Temporal?.Now.instant().epochMilliseconds ?? now()];
  logger.info(new Set(times).size, new Intl.DateTimeFormat().format(), Date().slice(0, 15), before instanceof Date, before.constructor === Date);
  return new Date();
});
const ticking = registerUnittest()(() => [Date.now() > Date.UTC(2025, 1), new Date()]);
const badDate = registerUnittest({}, { now: '2025-02-30' })(() => 1);
const ids = async () => [
  randomUUID(), v4(), nanoid(), randomBytes(4).toString('hex'), (await promisify(randomBytes)(2)).toString('hex'),
  randomInt(10, 20), globalThis.crypto.getRandomValues(new Uint16Array(1))[0], crypto.webcrypto.randomUUID(),
].join(' ');
const seeded = registerUnittest({}, { seedCrypto: true })(ids);
const otherSeed = registerUnittest({}, { seedCrypto: true, seed: 1 })(ids);
const unseeded = registerUnittest()(ids);
const prints = registerUnittest({}, { captureConsole: true })(() => {
  console.log('cart', new Map([['tea', 1]]));
  process.stdout.write('a');
  process.stdout.write('b\\nc');
  logger.info('between');
  console.error('%d left', 2);
  for (const bytes of [[0xc3], [0xa9, 32, 200, 10]]) process.stdout.write(Buffer.from(bytes));
  return globalThis.fromSetup;
});
const quiet = registerUnittest()(() => console.log('not compared'));
`;

test('now, seedCrypto, captureConsole and setupFiles', async (t) => {
  const project = createProject(
    t,
    {
      'a.ts': SOURCE,
      'setup.ts': 'globalThis.fromSetup = (globalThis.fromSetup ?? 0) + 1;',
      'difflogtest.config.json': '{ "setupFiles": "./setup.ts", "workers": 1 }',
    },
    { packages: ['uuid', 'nanoid'] },
  );
  const { byName } = await project.report();
  const log = (name) => readLog(project, `a/${name}`);

  await t.test("the clock stays at now while timers run, its dates are kept, and the next test's clock is real", () => {
    assert.deepEqual(log('frozen'), {
      lines: '[INFO] 1 1/15/2025 Wed Jan 15 2025 true true',
      output: 'Date(2025-01-15T14:30:00.000Z)',
    });
    assert.equal(log('ticking').output, '[\n  true,\n  Date(<TIMESTAMP>),\n]');
    assert.match(byName.badDate.error, /"now" must be a date/);
  });
  await t.test('seeded crypto gives the stored sequence, and its UUIDs are kept', () => {
    assert.equal(
      log('seeded').output,
      '"e97baba8-b207-4a81-bc5a-54fc1dec3b30 449cbe1e-3f5e-469b-9f75-5b4c8b107d57 lwR_wbQpYFHWomVtQPLtk 9015fd53 13c7 18 27279 2e1bcb3f-902a-4293-b1c2-b93e912bfdb0"',
    );
    assert.notEqual(log('otherSeed').output, log('seeded').output);
    assert.match(log('unseeded').output, /^"<UUID_HASH> <UUID_HASH_2> /);
  });
  await t.test('captured lines stand among the logged ones', () => {
    const lines = [
      '[STDOUT] cart Map {',
      '[STDOUT]   "tea" => 1,',
      '[STDOUT] }',
      '[STDOUT] ab',
      '[STDOUT] c',
      '\\ no line end',
      '[INFO] between',
      '[STDERR] 2 left',
      '[STDOUT] é ⟨DCC8⟩',
    ];
    assert.deepEqual(log('prints'), { lines: lines.join('\n'), output: '1' });
    assert.equal(log('quiet').lines, '');
  });
  await t.test('a process gives the same logs, and real crypto is not repeated', async () => {
    const { tests } = await project.report(['--isolation', 'process']);
    assert.deepEqual(
      tests.filter(({ status }) => status !== 'passed').map(({ name }) => name),
      ['badDate', 'unseeded'],
    );
  });
  await t.test('as options of the run they hold from the import on', async () => {
    project.write({
      'b.ts': `${IMPORTS} const made = [Date.now(), crypto.randomUUID()]; const atImport = registerUnittest()(() => console.log(...made));`,
    });
    await project.run(['b.ts', '--now', '2001-02-03', '--seed-crypto', '--capture-console']);
    assert.equal(readLog(project, 'b/atImport').lines, `[STDOUT] 981158400000 ${log('seeded').output.slice(1, 37)}`);
  });
});
