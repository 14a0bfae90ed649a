// 1,000 combinations, each a line of the log.
import { combinations, registerUnittest, sample } from 'difflogtest';

const amount = [0, -0.5, 0.5, 1.005, 2.5, 99.995, 1234.5678, 1e6, -1e-7, NaN];
const people = [1, 2, 3, 4, 7, 10, 12, 100, -1, 0];
export const shares = registerUnittest()(() => {
  for (const each of combinations({ amount, people, digits: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] })) {
    sample(`${each.amount} / ${each.people} to ${each.digits}`, () => (each.amount / each.people).toFixed(each.digits));
  }
});
