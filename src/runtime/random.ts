import { shared } from './session.js';

const { imul } = Math;
/** Made once, since each test is seeded several times and an `ArrayBuffer` is slow to make. */
let bits: DataView | undefined;
const rotate = (word: number, by: number) => (word << by) | (word >>> (32 - by));

/**
 * xoshiro128**, its state filled by SplitMix32 from the seed's 64 bits.
 * Baselines hold this sequence, so it can never change, and for that reason comes from no library.
 */
export function createRandom(start = 0): NonNullable<typeof shared.random> {
  let [a, b, c, d] = [0, 0, 0, 0];

  function nextWord(): number {
    const result = imul(rotate(imul(b, 5), 7), 9);
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotate(d, 11);
    return result;
  }

  function reseed(seed: number): void {
    bits ??= new DataView(new ArrayBuffer(8));
    bits.setFloat64(0, seed + 0);
    let state = 0;
    const mix = (word: number) => {
      state = (state + word + 0x9e3779b9) | 0;
      state = imul(state ^ (state >>> 16), 0x21f0aaad);
      state = imul(state ^ (state >>> 15), 0x735a2d97);
      return (state ^= state >>> 15);
    };
    [a, b, c, d] = [mix(bits.getInt32(0)), mix(bits.getInt32(4)), mix(0), mix(0)];
  }

  const random = () => ((nextWord() >>> 5) * 2 ** 26 + (nextWord() >>> 6)) / 2 ** 53;
  reseed(start);
  return Object.assign(random, { reseed });
}

/** Makes `Math.random` give the sequence of this seed, from its start, on every machine. */
export function seedEverything(seed: number): void {
  if (!Number.isFinite(seed)) throw new TypeError(`seedEverything needs a finite number, and got ${String(seed)}.`);
  // Always the same function, because packages keep their own reference to `Math.random`.
  shared.random ??= createRandom();
  shared.random.reseed(seed);
  Math.random = shared.random;
}
