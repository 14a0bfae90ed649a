import { setFlagsFromString } from 'node:v8';

const SHORT_RUN_MS = 2000;

export function tuneEngine(): void {
  setFlagsFromString('--heap-growing-percent=30');
  setFlagsFromString('--interrupt-budget=1000000');
  setFlagsFromString('--semi-space-growth-factor=1');
}
