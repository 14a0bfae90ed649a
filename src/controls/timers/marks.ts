// Has `performance.mark` and `measure` read the virtual clock. Node's own do not go through `performance.now`.
import type { Undo } from '../control.js';
import { wrap } from '../intercept.js';

type Fields = Record<string, unknown>;

export function timeMarks(now: () => number): (Undo | undefined)[] {
  const prototype = Object.getPrototypeOf(performance) as object;
  return [
    wrap(prototype, 'mark', (real, self, args) => {
      const [name, options = {}] = args as [unknown, Fields?];
      if (args.length === 0 || typeof options !== 'object') return real.apply(self, args);
      return real.call(self, name, { ...options, startTime: (Object(options) as Fields).startTime ?? now() });
    }),
    wrap(prototype, 'measure', (real, self, args) => {
      const [name, from, endMark] = args;
      const options = (typeof from === 'string' ? { start: from } : { ...(from as Fields) }) as Fields;
      const hasEnd = [endMark, options.end, options.duration].some((given) => given !== undefined);
      return args.length === 0 || hasEnd ? real.apply(self, args) : real.call(self, name, { ...options, end: now() });
    }),
  ];
}
