import type { Reporter } from '../model/events.js';
import type { Output } from './output.js';
import type { Paint } from './paint.js';
import { printableName, printableOutput } from './printable.js';

/** Shows whole lines only, since tests run side by side. It leaves `output` open. */
export function teeReporter(output: Output, paint: Paint): Reporter {
  const unfinished = new Map<string, string>();

  function show(id: string, lines: string): void {
    const mark = paint.detail(`${printableName(id)} |`);
    for (const line of printableOutput(lines).split('\n').slice(0, -1)) output.write(`${mark} ${line}\n`);
  }

  function flush(id: string): void {
    const rest = unfinished.get(id);
    if (rest) show(id, `${rest}\n`);
    unfinished.delete(id);
  }

  return (event) => {
    if (event.type === 'console') {
      const { id, text } = event;
      const before = unfinished.get(id) ?? '';
      const end = text.lastIndexOf('\n') + 1;
      if (end > 0) show(id, before + text.slice(0, end));
      unfinished.set(id, end > 0 ? text.slice(end) : before + text);
    } else if (event.type === 'verdict') flush(event.test.id);
    else for (const id of unfinished.keys()) flush(id);
  };
}
