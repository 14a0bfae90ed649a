import type { Detail } from './protocol.js';

/** In either case. The lines that a change removes count too, since the diff shows them. */
export function holdsText({ text, error = '', hunks = [] }: Pick<Detail, 'text' | 'error' | 'hunks'>, query: string) {
  const wanted = query.toLowerCase();
  const has = (each: string) => each.toLowerCase().includes(wanted);
  return has(text) || has(error) || hunks.some(({ lines }) => lines.some((line) => has(line.text)));
}
