import { setImmediate } from 'node:timers';

/** Not those of virtual time. */
export interface RealTime {
  setTimeout(fire: () => void, ms: number): NodeJS.Timeout;
  clearTimeout(timer: NodeJS.Timeout | undefined): void;
  now(): number;
}

// Saved before a test can replace it.
const soon = setImmediate;

export const nextTurn = (): Promise<void> => new Promise((resolve) => soon(resolve));

export async function atMost(ms: number, work: Promise<unknown>, time: RealTime): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work, new Promise<void>((resolve) => (timer = time.setTimeout(resolve, ms)))]);
  time.clearTimeout(timer);
}
