import { renderTestFiles, type Files, type Suite } from '../suites/suite.js';

/** The suite as snapshot tests: each collects its logged lines, and hands them with its result to `check`. */
export function snapshotTests(suite: Suite, header: string, check: (name: string) => string, parameter = ''): Files {
  return renderTestFiles(suite, '.test.ts', ({ imports, tests }) => {
    const cases = tests.map(
      ({ name, body }) => `test('${name}', (${parameter}) => {
  const lines: string[] = [];
  const logger = { info: (text: string) => lines.push(\`[INFO] \${text}\`) };
  const result = (() => {${body}})();
  const actual = { lines, result };
  ${check(name)}
});
`,
    );
    return [header, imports, ...cases].join('\n');
  });
}
