import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { range, type Suite } from './suite.js';

const SOURCES = path.join(import.meta.dirname, '../node_modules/rxjs/src');

const testBody = (start: number) => `
  const sums: number[] = [];
  rx.range(${start}, 20).pipe(rx.filter((n) => n % 3 > 0), rx.scan((sum, n) => sum + n, 0), rx.take(10)).subscribe((sum) => {
    logger.info(\`Sum \${sum}\`);
    sums.push(sum);
  });
  return sums;
`;

/** Files of small tests over rxjs's TypeScript sources, as the project's own code. */
export function rxjsSources(files: number): Suite {
  const names = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  return {
    modules: Object.fromEntries(names.map((name) => [`src/${name}`, readFileSync(path.join(SOURCES, name), 'utf8')])),
    testFiles: range(files).map((file) => ({
      path: `cases/file${file}`,
      imports: `import * as rx from '../src/index';`,
      tests: range(10).map((test) => ({ name: `case${test}`, body: testBody(file * 10 + test) })),
    })),
  };
}
