import os from 'node:os';

/** Has every way of counting the CPUs give this number. */
export function pretendCpus(count: number): void {
  const [cpu] = os.cpus();
  Object.assign(os, {
    availableParallelism: () => count,
    cpus: () => Array.from({ length: count }, () => ({ ...cpu })),
  });
  const navigator = Reflect.get(globalThis, 'navigator') as object | undefined;
  if (navigator) Object.defineProperty(navigator, 'hardwareConcurrency', { value: count });
}
