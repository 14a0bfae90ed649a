// The benchmark. suites/ generates work in no runner's terms, and runners/ turns a suite into one runner's files and command.
// A scenario is a title and a list of entries, one for each row of its table. To add one, write it in scenarios/, usually
// with `projectEntry`, and list it here.
import { availableParallelism, cpus } from 'node:os';
import { Argument, InvalidArgumentError, program } from 'commander';
import { measure } from './measure.js';
import { callsTable, resultsTable } from './results-table.js';
import { cold, dateFns, firstRun, oneTest, rxjs, rxjsPackage } from './scenarios/beside-jest.js';
import { dom } from './scenarios/dom.js';
import { edit } from './scenarios/edit.js';
import { facts, watchedCall } from './scenarios/facts.js';
import { fixtures } from './scenarios/fixtures.js';
import { bigLog, bigTree, scale } from './scenarios/growth.js';
import { importCost } from './scenarios/import-cost.js';
import { packages } from './scenarios/packages.js';
import { queue, queueCeiling } from './scenarios/queue.js';
import type { Scenario } from './scenarios/scenario.js';
import { warm } from './scenarios/warm.js';

const scenarios: Record<string, Scenario> = {
  warm,
  cold,
  'first-run': firstRun,
  rxjs,
  'one-test': oneTest,
  import: importCost,
  edit,
  packages,
  'date-fns': dateFns,
  'rxjs-package': rxjsPackage,
  dom,
  scale,
  fixtures,
  'big-log': bigLog,
  'big-tree': bigTree,
  facts,
  'watched-call': watchedCall,
  queue,
  'queue-ceiling': queueCeiling,
};

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 up.');
  return Number(text);
}

function factor(text: string): number {
  if (!(Number(text) > 0 && Number.isFinite(Number(text)))) throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

const { rounds, workers, size, only } = program
  .name('npm run bench --')
  .addArgument(new Argument('[scenario...]', 'what to measure; all by default').choices(Object.keys(scenarios)))
  .option('--rounds <n>', 'timed runs of each entry', count, 5)
  .option('--workers <n>', 'workers of each runner', count, availableParallelism())
  .option('--size <factor>', 'multiplies the amount of work', factor, 1)
  .option('--only <entry,...>', 'leave out the other entries', (text) => text.split(','))
  .parse()
  .opts<{ rounds: number; workers: number; size: number; only?: string[] }>();

const scaled = (amount: number) => Math.max(1, Math.round(amount * size));
const chosen = Object.entries(scenarios)
  .filter(([name]) => program.args.length === 0 || program.args.includes(name))
  .map(([name, scenario]) => ({ name, ...scenario(scaled) }));
const known = new Set(chosen.flatMap(({ entries }) => entries.map((entry) => entry.name)));
const unknown = only?.find((name) => !known.has(name));
if (unknown !== undefined) program.error(`There is no entry "${unknown}". Choose from ${[...known].join(', ')}.`);

console.log(
  `Node ${process.version}, ${process.platform}, ${cpus()[0]?.model}; workers: ${workers}, rounds: ${rounds}`,
);
for (const { name, title, entries, unit } of chosen) {
  const wanted = entries.filter((entry) => only?.includes(entry.name) ?? true);
  if (wanted.length === 0) continue;
  const measurements = await measure(wanted, rounds, workers);
  console.log(`\n${name}: ${title}\n\n${unit ? callsTable(measurements, unit) : resultsTable(measurements)}`);
}
