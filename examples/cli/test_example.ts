// The quick start. As tests: npm start -- examples/cli. As a program: npx tsx examples/cli/test_example.ts
import { getLogger, registerUnittest } from 'difflogtest';
import { computeSum } from './compute-sum.js';

const logger = getLogger();

export const testWithLogging = registerUnittest({ logger })(() => {
  logger.info('Running test...');
  const result = computeSum([1, 2, 3, 4]);
  logger.success(`Final result: ${result}`);
  return result;
});

// Keys beside `logger` are kwargs. The test gets a threshold of 0.1, and every other caller the default.
export const detect = registerUnittest({ logger, threshold: 0.1 })(({ threshold = 0.5 } = {}) => {
  const scores = [0.05, 0.3, 0.72, 0.9];
  const hits = scores.filter((score) => score >= threshold);
  logger.info(`${hits.length} of ${scores.length} scores reach ${threshold}`);
  return hits;
});

if (process.argv[1] === import.meta.filename) {
  testWithLogging();
  detect();
}
