// One value for every printed form. printed-forms.txt holds what each must give, on every version of Node.
import { createSecretKey } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { MIMEType } from 'node:util';
import { runInNewContext } from 'node:vm';

class Order {
  total = 4;
  items = [];
}
class Account {
  readonly #balance = 3;
  balance() {
    return this.#balance;
  }
}
class Registry extends Map<string, number> {}
class Stack extends Array<number> {}
class HttpError extends Error {
  status = 404;
}
class Failure extends Error {}

const counting = (length: number) => Uint8Array.from({ length }, (_, index) => index);

function after<Value>(value: Value, change: (value: Value) => unknown): Value {
  change(value);
  return value;
}

export const PRINTER_CASES: Record<string, () => unknown> = {
  numbers: () => [1, 0, -0, 0.1 + 0.2, 1e21, 1e-7, NaN, -Infinity, 1n, -(2n ** 70n)],
  constants: () => [true, false, null, undefined],
  strings: () => ['', 'C:\\data\\in.csv', 'say "hi"', `"it's"`, '"\'`', 'é 日本'],
  'multi-line string': () => ({ note: 'first line\n\nends in a space \n' }),
  'unseen characters': () => ['a\tb', 'a\rb', 'a\r\nb', '\0\u200b\ud800⟨'],
  symbols: () => [Symbol(), Symbol(''), Symbol('a'), Symbol.for('a'), Symbol.iterator],
  'empty containers': () => [{}, [], new Map(), new Set(), Buffer.alloc(0), new Uint8Array()],
  keys: () => ({ b: 1, a: undefined, 2: 2, 'odd key': 3, '': 4, 'two\nlines': 5, [Symbol('s')]: 6 }),
  'array with holes and a key': () => Object.assign(new Array<number>(5), { 2: 1, extra: true }),
  'null prototype': () => Object.assign(Object.create(null) as object, { a: 1 }),
  'object as prototype': () => Object.create({ inherited: 1 }) as object,
  'own tag': () => Object.defineProperty({}, Symbol.toStringTag, { value: 'Tagged' }),
  instance: () => new Order(),
  'instance with private fields only': () => new Account(),
  'anonymous class': () =>
    new (class {
      a = 1;
    })(),
  'class named like a built-in': () =>
    new (class Map {
      a = 1;
    })(),
  subclasses: () => [new Registry([['a', 1]]), Stack.of(1)],
  map: () =>
    new Map<unknown, unknown>([
      ['EUR', -0],
      [{ id: 1 }, [2]],
    ]),
  set: () => new Set([2, '1']),
  dates: () => [new Date(0), new Date(NaN), Object.assign(new Date(1), { zone: 'UTC' })],
  'regular expressions': () => [/a\/b/giu, Object.assign(/a/g, { lastIndex: 2 })],
  'boxed primitives': () => [1, 'ab', true, 1n, Symbol('a')].map((value) => Object(value) as object),
  functions: () => [Math.max, Order, () => 1, Object.assign(() => 1, { calls: 2 })],
  arguments: () => runInNewContext('(function () { return arguments; })(1, "a")') as unknown,
  errors: () => [new TypeError('bad'), new HttpError('gone'), new Failure('two\nlines')],
  'error with a name, a code and a cause': () =>
    Object.assign(new Error('outer', { cause: new RangeError('inner') }), { name: 'Named', code: 'E_OUTER' }),
  'aggregate error': () => new AggregateError([new Error('a'), 1], 'many'),
  'DOM exception': () => new DOMException('stopped', 'AbortError'),
  bytes: () => [Buffer.from(counting(18)), counting(2).buffer, new DataView(counting(4).buffer, 1, 2)],
  'shared bytes': () => new SharedArrayBuffer(2),
  'typed arrays': () => [counting(2), Float64Array.of(-0, NaN), BigInt64Array.of(-1n)],
  cycle: () => after({ child: { parent: {} } }, (root) => (root.child.parent = root)),
  'shared reference': () => new Array<object>(2).fill({ a: 1 }),
  getters: () => ({
    get fine() {
      return 1;
    },
    get broken(): never {
      throw new Error('no');
    },
  }),
  proxies: () => [new Proxy({ a: 1 }, {}), after(Proxy.revocable({}, {}), ({ revoke }) => revoke()).proxy],
  'another realm': () => runInNewContext('[{ a: 1 }, new Map([[1, 2]]), new Date(0), new Error("x")]') as unknown,
  module: () => Object.create(null, { [Symbol.toStringTag]: { value: 'Module' }, a: { enumerable: true } }) as object,
  'closed objects': () => [new WeakMap(), new WeakSet(), new WeakRef(Order), Promise.resolve(1), [1].values()],
  URLs: () => [new URL('https://example.com/a?b=1#c'), new URLSearchParams('a=1&a=2')],
  headers: () => new Headers({ B: '2', a: '1' }),
  'form data': () => after(new FormData(), (form) => form.append('a', '1')),
  request: () => new Request('https://example.com/', { method: 'POST', body: 'a' }),
  response: () => new Response(null, { status: 404 }),
  blobs: () => [new Blob(['abc'], { type: 'text/plain' }), new File(['a'], 'a.txt')],
  'abort controller': () => after(new AbortController(), (controller) => controller.abort('why')),
  events: () => [new Event('a'), new CustomEvent('b', { detail: 1 }), new MessageEvent('c', { data: 2 })],
  'event sources': () => [new EventTarget(), Object.assign(new EventEmitter(), { id: 1 })],
  'text codecs': () => [new TextEncoder(), new TextDecoder()],
  streams: () => [new ReadableStream(), new WritableStream(), new TransformStream()],
  timers: () => [after(setTimeout(Date, 1), clearTimeout), after(setImmediate(Date), clearImmediate)],
  'MIME type': () => new MIMEType('text/plain; charset=utf-8'),
  Intl: () => [new Intl.Locale('en-US'), new Intl.ListFormat('en-US')],
  key: () => createSecretKey(counting(4)),
};
