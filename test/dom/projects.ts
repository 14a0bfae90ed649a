import assert from 'node:assert/strict';
import type { Project, RunOptions } from '../project.js';

export const LIBRARIES = ['jsdom', 'happy-dom'];

/** What the component examples import. */
export const FOR_COMPONENT = ['jsdom', 'react', '@testing-library/react', '@testing-library/user-event'];

/** The body of a test, and the lines with which its log ends. */
export type Cases = Record<string, [body: string, ending: string]>;

export const registered = (cases: Record<string, [string, ...unknown[]]>, settings = '{}') =>
  Object.entries(cases)
    .map(([name, [body]]) => `export const ${name} = registerUnittest({}, ${settings})(async () => { ${body} });`)
    .join('\n');

export function assertEndings(project: Project, folder: string, cases: Cases): void {
  for (const [name, [, ending]] of Object.entries(cases)) {
    const log = project.read(`unittest_logs/${folder}/${name}.txt`).trimEnd().replace(/"$/, '');
    assert.equal(log.slice(-ending.length), ending, `${folder}/${name}:\n${log}`);
  }
}

/** Runs the tests, of which none may fail, warn or leave the place that was asked for. */
export async function runCleanly(project: Project, args: string[], isolation: string, options?: RunOptions) {
  const { tests, warnings } = await project.report([...args, '--isolation', isolation], options);
  assert.deepEqual(
    tests.filter((test) => test.status === 'failed' || test.isolation !== isolation),
    [],
  );
  assert.deepEqual(warnings, []);
  return tests;
}
