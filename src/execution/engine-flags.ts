// Tunes V8's collector and optimiser for short runs.
import { setFlagsFromString } from 'node:v8';

/** V8 complains on stderr of a flag that it does not know, so each names the newest Node that is known to take it. */
const FLAGS = [
  // Each test leaves a copy of its modules behind, and a heap that may grow fourfold keeps hundreds of them.
  { flag: '--heap-growing-percent=30', newestNode: 26 },
  // Most of a short run's code is done with before optimising it has paid off.
  { flag: '--interrupt-budget=1000000', newestNode: 20 },
];

/** Where each test leaves a window or large packages behind, and each collection has their code to go through. */
export const HEAVY_FLAGS = [{ flag: '--heap-growing-percent=120', newestNode: 26 }];

/** The command makes a log, judges it and drops it. A young generation that grows to 32 MB for that holds only garbage. */
export const COMMAND_FLAGS = [{ flag: '--semi-space-growth-factor=1', newestNode: 26 }];

/**
 * Changes when V8 collects and optimises, and never what code does. Call it once Node's own modules have loaded: any change
 * of flags makes Node discard their ready-made bytecode, which costs 30 ms a thread if they are given on the command line.
 */
export function tuneEngine(more: typeof FLAGS = []): void {
  const node = Number.parseInt(process.versions.node);
  for (const { flag, newestNode } of [...FLAGS, ...more]) if (node <= newestNode) setFlagsFromString(flag);
}
