import { createSecretKey } from 'node:crypto';
import { getLogger, registerUnittest } from 'difflogtest';

const logger = getLogger();

class Money {
  cents = 250;
}
class Account {
  #cents = 1;
  owner = 'Ada';
  get cents() {
    return this.#cents;
  }
}
class User {
  name = 'Ada';
  inner = 1;
  toJSON() {
    return { name: this.name };
  }
}
class Registry extends Map {}

export const entries = registerUnittest({ logger })(function* () {
  logger.debug('hidden or shown');
  logger.info('%s has %d items', 'cart', 3, { more: true });
  logger.success({ id: 1 }, 'saved');
  logger.warning('two\nlines');
  logger.error('failed', new RangeError('far'));
  logger.rule('Title');
  logger.table([{ id: 1, name: 'tea' }]);
  yield 1;
  return 'text with\r\0 escapes\u200b ⟨ \n';
});

export const values = registerUnittest()(() => {
  const cycle: Record<string, unknown> = {};
  cycle.self = { cycle };
  return {
    primitives: [1, -0, NaN, 1n, true, null, undefined, Symbol('a'), Symbol.for('a'), 0.1 + 0.2],
    strings: ['plain', 'say "hi"', `"'`, 'a\nb'],
    keys: { 'odd key': 2, [Symbol('s')]: 3 },
    bare: Object.create(null),
    holes: Object.assign([1, , , 4], { extra: true }),
    collections: [new Map([['a', 1]]), new Set([1]), new Registry(), new Headers({ a: '1' }), new URLSearchParams('a=1')],
    error: Object.assign(new TypeError('bad', { cause: 1 }), { code: 'E' }),
    others: [new Date(NaN), /a/g, new URL('https://example.com/'), Object(1), function named() {}, new Money()],
    bytes: [Buffer.from([0, 1]), new Float64Array([-0]), new ArrayBuffer(2), createSecretKey(Buffer.alloc(4))],
    cycle,
    get broken() {
      throw new Error('no');
    },
  };
});

export const unseen = registerUnittest()(() => ({
  account: new Account(),
  user: new User(),
  promise: Promise.resolve(1),
  iterator: new Map([[1, 1]]).values(),
  response: Response.json({ total: 1 }),
  blob: new Blob(['a']),
  weak: new WeakMap(),
}));

export const refuses = registerUnittest({}, { throws: true })(() => {
  throw new Error('refused');
});
