import type { Reporter } from '../model/events.js';
import type { Output } from './output.js';
import type { Paint } from './paint.js';
import { printableName } from './printable.js';

/** Says what a run is waiting for, whichever reporters were chosen. It leaves `output` open. */
export function runningReporter(output: Output, paint: Paint): Reporter {
  return (event) => {
    if (event.type === 'slow') {
      const seconds = Math.floor(event.ms / 1000);
      output.write(`${paint.warning('SLOW')}  ${printableName(event.title)} has been running for ${seconds} s\n`);
    } else if (event.type === 'abort' && event.running?.length) {
      output.write(`\nStill running:\n${event.running.map((title) => `  ${printableName(title)}\n`).join('')}`);
    }
  };
}
