// Takes `Math.random`, and under `seedCrypto` crypto's random values, from the test's seed.
import { createRandom, seedEverything } from '../runtime/random.js';
import { shared } from '../runtime/session.js';
import { perTest, type Control, type ControlledTest } from './control.js';
import { lookingLike, wrap, type Method } from './intercept.js';
import { noteCryptoUse } from './observer.js';

const sequences = perTest<ReturnType<typeof createRandom>>();

/** Crypto has a sequence of its own, so that a call of `Math.random` does not shift it. Undefined while it is real. */
let random: (() => number) | undefined;

function fill<T>(target: T, offset = 0, count?: unknown): T {
  const view = target as unknown as Uint8Array;
  const width = view.BYTES_PER_ELEMENT ?? 1;
  const all = ArrayBuffer.isView(view)
    ? new Uint8Array(view.buffer, view.byteOffset, view.byteLength)
    : new Uint8Array(view);
  const bytes = all.subarray(offset * width, typeof count === 'number' ? (offset + count) * width : undefined);
  for (let index = 0; index < bytes.length; index++) bytes[index] = (random?.() ?? 0) * 256;
  return target;
}

function uuid(): string {
  const bytes = fill(Buffer.alloc(16));
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x40, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString('hex').replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function integer(_real: unknown, first: unknown, second: unknown): number {
  const [min, max] = (second === undefined ? [0, first] : [first, second]) as [number, number];
  return min + Math.floor((random?.() ?? 0) * (max - min));
}

const refill = (_real: unknown, target: unknown, offset: unknown, count: unknown) =>
  fill(target, offset as number | undefined, count);

/** Each is given the real function's result, which has checked the arguments, and then those arguments. */
const SEEDED: Record<string, Method> = {
  getRandomValues: (real) => fill(real),
  randomBytes: (real) => fill(real),
  randomFill: refill,
  randomFillSync: refill,
  randomInt: integer,
  randomUUID: uuid,
};

function switchCrypto(): void {
  const node = process.getBuiltinModule('crypto');
  const randomFillSync = node.randomFillSync as Method;
  for (const owner of [node, Object.getPrototypeOf(node.webcrypto) as object]) {
    for (const [name, seeded] of Object.entries(SEEDED)) {
      // Node's `getRandomValues` is a getter, and leads to the one of `webcrypto`.
      if (!Object.getOwnPropertyDescriptor(owner, name)?.value) continue;
      wrap(owner, name, (real, self, args) => {
        if (!random) return (noteCryptoUse(), real.apply(self, args));
        const done = typeof args.at(-1) === 'function' ? (args.pop() as Method) : undefined;
        const result = seeded((name === 'randomFill' ? randomFillSync : real).apply(self, args), ...args);
        return done ? process.nextTick(done, null, result) : result;
      });
    }
  }
}

/** From now on `Math.random` and `seedEverything` use the sequence of the running test, if there is one. */
export function switchMathRandom(): void {
  let outside = Math.random;
  const reseed = (seed: number) => (sequences.get() ?? (outside = createRandom())).reseed(seed);
  const next = lookingLike(outside, () => (sequences.get() ?? outside)());
  Math.random = shared.random = Object.defineProperty(Object.assign(next, { reseed }), 'reseed', { enumerable: false });
}

function startSequences(test: ControlledTest, seed: number, seedsCrypto: boolean): void {
  sequences.set(test, createRandom(seed));
  // Not the seed itself, whose numbers `Math.random` gives.
  random = seedsCrypto ? createRandom(seed + 0.5) : undefined;
}

export const seeds: Control = {
  prepare({ defaultSeed }) {
    switchCrypto();
    switchMathRandom();
    seedEverything(defaultSeed);
  },
  beforeImport(test) {
    startSequences(test, test.settings.defaultSeed, test.settings.seedCrypto);
    return () => (random = undefined);
  },
  beforeCall(test, { seed = test.settings.defaultSeed, seedCrypto = test.settings.seedCrypto }) {
    startSequences(test, seed, seedCrypto);
    // The import may have put another function there.
    seedEverything(seed);
  },
};
