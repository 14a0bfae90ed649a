import { range, type Suite } from './suite.js';

const TESTS_PER_FILE = 10;

const IMPORTS = `import express from 'express';
import lodash from 'lodash';
import { z } from 'zod';`;

function testBody(start: number): string {
  return `
  const Row = z.object({ id: z.number().int(), label: z.string().min(1) });
  const rows = lodash.range(${start}, ${start + 5}).map((id) => Row.parse({ id, label: lodash.kebabCase(\`Row \${id}\`) }));
  logger.info(\`An empty label is valid: \${Row.safeParse({ id: 1, label: '' }).success}\`);
  const app = express();
  for (const row of rows) app.get(\`/rows/\${row.label}\`, (_request, response) => response.json(row));
  for (const layer of app.router.stack) logger.info(\`Route \${layer.route.path}\`);
  return lodash.groupBy(rows, ({ id }) => (id % 2 === 0 ? 'even' : 'odd'));
`;
}

/** Files of small tests, each of which uses three large packages. */
export function packageUsers(files: number): Suite {
  return {
    modules: {},
    packages: ['zod', 'lodash', 'express'],
    testFiles: range(files).map((file) => ({
      path: `cases/file${file}`,
      imports: IMPORTS,
      tests: range(TESTS_PER_FILE).map((test) => ({
        name: `case${test}`,
        body: testBody(file * TESTS_PER_FILE + test),
      })),
    })),
  };
}
