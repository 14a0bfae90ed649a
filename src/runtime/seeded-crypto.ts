import { noteCryptoUse } from './observer.js';
import { createRandom } from './random.js';

type Method = (...args: unknown[]) => unknown;

/** A sequence of its own, so that a call of `Math.random` does not shift it. Undefined while crypto is real. */
let random: (() => number) | undefined;
let isPrepared = false;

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

/** Puts switches in front of the random functions for good, since modules keep their own references to them. */
export function prepareCrypto(): void {
  if (isPrepared) return;
  isPrepared = true;
  const node = process.getBuiltinModule('crypto') as unknown as Record<string, Method> & { webcrypto: object };
  const { randomFillSync } = node;
  for (const owner of [node, Object.getPrototypeOf(node.webcrypto) as Record<string, Method>]) {
    for (const [name, seeded] of Object.entries(SEEDED)) {
      const real = Object.getOwnPropertyDescriptor(owner, name)?.value as Method | undefined;
      if (!real) continue;
      const apply = (target: Method, self: unknown, args: unknown[]) => {
        if (!random) return (noteCryptoUse(), target.apply(self, args));
        const done = typeof args.at(-1) === 'function' ? (args.pop() as Method) : undefined;
        const result = seeded((name === 'randomFill' ? randomFillSync : target)?.apply(self, args), ...args);
        return done ? process.nextTick(done, null, result) : result;
      };
      owner[name] = new Proxy(real, { apply });
    }
  }
}

/** Makes crypto's random functions give the sequence of this seed, or real values again. */
export function seedCrypto(seed: number | undefined): void {
  random = undefined;
  if (seed === undefined) return;
  prepareCrypto();
  const sequence = createRandom();
  // Not the seed itself, whose numbers `Math.random` gives.
  sequence.reseed(seed + 0.5);
  random = sequence;
}
