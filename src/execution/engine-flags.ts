// Tunes V8's collector and optimiser for short runs.
import { setFlagsFromString } from 'node:v8';

// Most of a short run's code is done with before optimising it has paid off.
const OPTIMISE_LATE = { flag: '--interrupt-budget=1000000', newestNode: 20 };
const OPTIMISE_SOON = { flag: '--interrupt-budget=200000', newestNode: 20 };

/** V8 complains on stderr of a flag that it does not know, so each names the newest Node that is known to take it. */
const FLAGS = [
  // Each test leaves a copy of its modules behind, and a heap that may grow fourfold keeps hundreds of them.
  { flag: '--heap-growing-percent=30', newestNode: 26 },
  OPTIMISE_LATE,
];

/** Where each test leaves a window or large packages behind, and each collection has their code to go through. */
export const HEAVY_FLAGS = [{ flag: '--heap-growing-percent=120', newestNode: 26 }];

export const COMMAND_FLAGS = [
  // Its heap is small, and holds no test's modules.
  { flag: '--heap-growing-percent=100', newestNode: 26 },
  // The command makes a log, judges it and drops it. A young generation that grows to 32 MB for that holds only garbage.
  { flag: '--semi-space-growth-factor=1', newestNode: 26 },
  // The parser has hundreds of small functions, and optimising each with its callees inlined takes longer than it saves.
  { flag: '--max-inlined-bytecode-size-cumulative=100', newestNode: 26 },
];

function setFlags(flags: typeof FLAGS): void {
  const node = Number.parseInt(process.versions.node);
  for (const { flag, newestNode } of flags) if (node <= newestNode) setFlagsFromString(flag);
}

/**
 * Changes when V8 collects and optimises, and never what code does. Call it once Node's own modules have loaded: any change
 * of flags makes Node discard their ready-made bytecode, which costs 30 ms a thread if they are given on the command line.
 */
export function tuneEngine(more: typeof FLAGS = []): void {
  setFlags([...FLAGS, ...more]);
}

let isCommand = false;

/** Says that this process is the command's, and tuned. A user's program that calls `UnitTests` keeps its own flags. */
export function noteCommand(): void {
  isCommand = true;
}

/** For work that keeps the same functions busy, which takes half as long again if they are optimised late. Gives the undo. */
export function optimiseSooner(): () => void {
  if (!isCommand) return () => undefined;
  setFlags([OPTIMISE_SOON]);
  return () => setFlags([OPTIMISE_LATE]);
}
