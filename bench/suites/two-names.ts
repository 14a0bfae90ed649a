import { range, type Suite } from './suite.js';

const USES = {
  'date-fns': {
    names: 'addDays, format',
    body: (start: number) => `
  const days = [0, 1, 2].map((step) => format(addDays(new Date(2020, 0, 1), ${start} + step), 'EEEE d MMMM'));
  for (const day of days) logger.info(day);
  return days.length;
`,
  },
  rxjs: {
    names: 'map, of',
    body: (start: number) => `
  const squares: number[] = [];
  of(${start}, ${start + 1}, ${start + 2}).pipe(map((n) => n * n)).subscribe((square) => {
    logger.info(\`Square \${square}\`);
    squares.push(square);
  });
  return squares;
`,
  },
};

/** Files of small tests that import two names from a package of hundreds of modules. */
export function twoNames(name: keyof typeof USES, files: number): Suite {
  const { names, body } = USES[name];
  return {
    modules: {},
    packages: [name],
    testFiles: range(files).map((file) => ({
      path: `cases/file${file}`,
      imports: `import { ${names} } from '${name}';`,
      tests: range(10).map((test) => ({ name: `case${test}`, body: body(file * 10 + test) })),
    })),
  };
}
