import { createHash, randomUUID } from 'node:crypto';
import path from 'node:path';
import { getLogger, registerUnittest } from 'difflogtest';

const logger = getLogger();

export const defaults = registerUnittest({ logger })(() => {
  logger.info('\x1b[1mbold\x1b[22m');
  logger.info(path.resolve('data.csv'));
  logger.info('2025-01-15 14:30:22 0x7f8b8c0d5e10 /home/user/x snapshots/abcdef123456 /tmp/tmp123');
  logger.info(`${'a1'.repeat(20)} ${randomUUID()} ${new Date().toISOString()}`);
});

export const lookalikes = registerUnittest()(() => ({
  due: new Date(Date.UTC(2031, 2, 4)),
  ids: [randomUUID(), randomUUID(), '00000000-0000-0000-0000-000000000000'],
  digest: createHash('sha1').update('a').digest('hex'),
  amount: '0x' + (10n ** 17n).toString(16),
  route: 'GET /Users/17/groups',
  file: '/tmp/report.csv',
}));

export const optional = registerUnittest()(() => [
  'took 12ms on localhost:45678',
  'no\u00a0break colour',
  'postgres://app:example@db/shop',
  'Authorization: Bearer not-a-real-token-0123456789',
  'ord_x9 ord_k2 ord_x9',
]);

export const pinned = registerUnittest({}, { now: '2020-02-02T00:00:00Z', seedCrypto: true })(() => [
  new Date(),
  randomUUID(),
  Math.random(),
]);
