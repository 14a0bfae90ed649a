// On class members, registerUnittest is a decorator. The runner's settings go in its second argument.
import { getLogger, registerUnittest } from 'difflogtest';

const logger = getLogger();

export class Prices {
  @registerUnittest({ logger }, { args: [100, 0.2] })
  static discounted(price: number, rate: number): number {
    if (rate < 0 || rate > 1) throw new RangeError(`A discount of ${rate} is not between 0 and 1`);
    logger.info(`Taking ${rate * 100}% off ${price}`);
    return price * (1 - rate);
  }
}

export const refusesDiscountAboveOne = registerUnittest({ logger }, { throws: true })(() => Prices.discounted(100, 20));
