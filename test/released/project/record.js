import { recording, regress, watchAll } from 'difflogtest/facts';
import { Cart } from './src/cart.js';

const double = regress(function double(n) { return n * Number(process.env.FACTOR ?? 2); }, { raiseOnError: true });
double(21);

if (process.argv.includes('--facts')) {
  watchAll(Cart);
  await recording(async () => {
    new Cart().total(new Map([['EUR', 2]]));
    await Promise.resolve().then(() => new Cart().remove()).catch(() => undefined);
  });
}
