import { getLogger } from 'difflogtest';

// Every module gets the same logger, so these lines land in the log of whichever test calls this function.
const logger = getLogger();

export function computeSum(numbers: number[]): number {
  logger.info(`Adding ${numbers.length} numbers`);
  return numbers.reduce((sum, number) => sum + number, 0);
}
