import { availableParallelism, cpus } from 'node:os';
import { Argument, InvalidArgumentError, program } from 'commander';
import { measure } from './measure.js';
import { resultsTable } from './results-table.js';
import type { Scenario } from './scenarios/scenario.js';
import { warm } from './scenarios/warm.js';

const scenarios: Record<string, Scenario> = { warm };

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 up.');
  return Number(text);
}

const { rounds, workers, only } = program
  .name('npm run bench --')
  .addArgument(new Argument('[scenario...]', 'what to measure; all by default').choices(Object.keys(scenarios)))
  .option('--rounds <n>', 'timed runs of each runner', count, 5)
  .option('--workers <n>', 'workers of each runner', count, availableParallelism())
  .option('--only <runner,...>', 'leave out the other runners', (text) => text.split(','))
  .parse()
  .opts<{ rounds: number; workers: number; only?: string[] }>();

const chosen = Object.entries(scenarios).filter(([name]) => program.args.length === 0 || program.args.includes(name));
const known = new Set(chosen.flatMap(([, scenario]) => scenario.runners.map((runner) => runner.name)));
const unknown = only?.find((name) => !known.has(name));
if (unknown !== undefined) program.error(`There is no runner "${unknown}". Choose from ${[...known].join(', ')}.`);

console.log(
  `Node ${process.version}, ${process.platform}, ${cpus()[0]?.model}; workers: ${workers}, rounds: ${rounds}`,
);
for (const [name, scenario] of chosen) {
  const runners = scenario.runners.filter((runner) => only?.includes(runner.name) ?? true);
  if (runners.length === 0) continue;
  const measurements = await measure({ ...scenario, runners }, rounds, workers);
  console.log(`\n${name}: ${scenario.title}\n\n${resultsTable(measurements)}`);
}
