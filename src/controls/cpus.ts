import os from 'node:os';
import type { Control } from './control.js';

/** Has every way of counting the CPUs give the number that a variation asks for. */
export const cpus: Control = {
  prepare({ variation: { cpus: count } = {} }) {
    if (count === undefined) return;
    const [cpu] = os.cpus();
    Object.assign(os, {
      availableParallelism: () => count,
      cpus: () => Array.from({ length: count }, () => ({ ...cpu })),
    });
    const navigator = Reflect.get(globalThis, 'navigator') as object | undefined;
    if (navigator) Object.defineProperty(navigator, 'hardwareConcurrency', { value: count });
  },
};
