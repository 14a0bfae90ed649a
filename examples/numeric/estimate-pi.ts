// Math.random is seeded for each test, so a simulation gives the same figures on every run.
import { getLogger, registerUnittest } from 'difflogtest';

const logger = getLogger();

export const estimatePi = registerUnittest(
  { logger, points: 10_000 },
  { seed: 7 },
)(({ points = 10_000_000 } = {}) => {
  logger.rule('Random points in a square');
  const progress = [];
  let inside = 0;
  for (let drawn = 1; drawn <= points; drawn++) {
    const [x, y] = [Math.random(), Math.random()];
    if (x * x + y * y <= 1) inside++;
    if (drawn % 2_500 === 0) progress.push({ drawn, estimate: ((4 * inside) / drawn).toFixed(4) });
  }
  logger.table(progress);
  return (4 * inside) / points;
});
