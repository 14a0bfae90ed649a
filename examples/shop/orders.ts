// Values that change on every run. Default rules take the UUID and the time, and a custom rule the order number.
import { randomInt, randomUUID } from 'node:crypto';
import { getLogger, LogReplacement, registerUnittest } from 'difflogtest';

const logger = getLogger();

const orderNumbers = new LogReplacement({ name: 'order_numbers', pattern: /\bORD-\d{6}\b/, replacement: '<ORDER>' });

export const placeOrder = registerUnittest(
  { logger, items: ['tea', 'honey'] },
  { extraReplacements: [orderNumbers] },
)(({ items }) => {
  const number = `ORD-${randomInt(100_000, 1_000_000)}`;
  logger.success(`Placed ${number} with ${items.length} items`);
  return { number, payment: randomUUID(), placed: new Date(), items };
});
