import { projectEntry } from '../generated-project.js';
import { difflogtest } from '../runners/difflogtest.js';
import { jest } from '../runners/jest.js';
import type { Runner } from '../runners/runner.js';
import { range, type Suite } from '../suites/suite.js';
import type { Scenario } from './scenario.js';

const OUTLINE = `export const outline = (text: string) => text.split('\\n').filter((line) => line.startsWith('#'));`;

const OURS = `import { registerUnittest } from 'difflogtest';
import { outline } from './outline';
export const headings = registerUnittest({}, { fixtures: './samples/*.md' })(({ text }) => outline(text));`;

const JESTS = `import { readdirSync, readFileSync } from 'node:fs';
import { outline } from './outline';
test.each(readdirSync('samples'))('%s', (name) => {
  expect(outline(readFileSync('samples/' + name, 'utf8'))).toMatchSnapshot();
});`;

/** Each runner is given its own test file, so the suite's tests only say how many must pass. */
function samples(count: number): Suite {
  const files = range(count).map((n): [string, string] => [
    `samples/${n}.md`,
    `# Page ${n}\n\nText.\n\n## Part ${n % 7}\n`,
  ]);
  return {
    modules: { 'outline.ts': OUTLINE, ...Object.fromEntries(files) },
    testFiles: [{ path: 'headings', imports: '', tests: files.map(([name]) => ({ name, body: '' })) }],
  };
}

const withFile = (runner: Runner, file: string, source: string): Runner => ({
  ...runner,
  files: (suite) => ({ ...runner.files({ ...suite, testFiles: [] }), [file]: source }),
});

export const fixtures: Scenario = (scaled) => {
  const suite = samples(scaled(5000));
  const runner = withFile(difflogtest, 'headings.ts', OURS);
  return {
    title: `one function over ${scaled(5000)} files, warm caches`,
    entries: [
      projectEntry({ suite, runner }),
      projectEntry({ suite, runner: withFile(jest, 'headings.test.ts', JESTS) }),
      projectEntry({ name: 'difflogtest-tenth', suite: samples(scaled(500)), runner }),
    ],
  };
};
