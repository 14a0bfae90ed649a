import { range, type Suite } from './suite.js';

const MODULES = 20;
const TESTS_PER_FILE = 10;
const LOGGED_LINES = 20;

function stepModule(index: number): string {
  const previous =
    index === 0
      ? 'const previous = (value: number) => value;'
      : `import { step as previous } from './step${index - 1}';`;
  return `${previous}

interface Weights {
  factor: number;
  offset: number;
}

class Mixer {
  constructor(private readonly weights: Weights) {}

  mix(value: number): number {
    return (value * this.weights.factor + this.weights.offset) % 10007;
  }
}

const mixer = new Mixer({ factor: ${2 * index + 3}, offset: ${index + 1} });

export function step(value: number): number {
  return mixer.mix(previous(value));
}
`;
}

function testBody(start: number): string {
  return `
  const values: number[] = [];
  for (let line = 0; line < ${LOGGED_LINES}; line++) {
    values.push(step(${start} + line));
    logger.info(\`Line \${line} gives \${values[line]}\`);
  }
  return values.slice(0, 5).map((value, id) => ({ id, label: \`row \${id}\`, value, even: value % 2 === 0 }));
`;
}

/** Files of small tests, all over one chain of shared TypeScript modules. */
export function moduleChain(files: number): Suite {
  return {
    modules: Object.fromEntries(range(MODULES).map((index) => [`src/step${index}.ts`, stepModule(index)])),
    testFiles: range(files).map((file) => ({
      path: `cases/file${file}`,
      imports: `import { step } from '../src/step${MODULES - 1}';`,
      tests: range(TESTS_PER_FILE).map((test) => ({
        name: `case${test}`,
        body: testBody(file * TESTS_PER_FILE + test),
      })),
    })),
  };
}
