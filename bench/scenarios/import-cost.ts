import path from 'node:path';
import { execa } from 'execa';
import type { Entry, Scenario } from './scenario.js';

/** Times the code inside a new process in the checkout, where the package finds itself by name. */
function importEntry(name: string, code: string): Entry {
  const script = `const start = performance.now(); ${code}; console.error(performance.now() - start);`;
  const cwd = path.join(import.meta.dirname, '../..');
  const time = async () =>
    Number((await execa(process.execPath, ['--input-type=module', '-e', script], { cwd })).stderr) / 1000;
  return { name, prepare: () => Promise.resolve({ time }) };
}

export const importCost: Scenario = () => ({
  title: 'importing the package in an application, and also logging one line',
  unit: 'ms',
  entries: [
    importEntry('pino', `await import('pino')`),
    importEntry('difflogtest', `await import('difflogtest')`),
    importEntry('pino, one line', `(await import('pino')).default().info('line')`),
    importEntry('difflogtest, one line', `(await import('difflogtest')).getLogger().info('line')`),
  ],
});
