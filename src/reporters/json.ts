import type { Reporter } from '../model/events.js';
import type { Output } from './output.js';

export function jsonReporter(output: Output): Reporter {
  return (event) => {
    if (event.type !== 'end') return;
    // JSON allows these controls raw, and a terminal would obey them. So would GitHub Actions `##[`.
    const text = JSON.stringify(event.report, null, 2).replace(
      /[\x7f-\x9f\u2028\u2029]|#(?=#\[)/g,
      (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
    output.write(`${text}\n`);
    output.close(true);
  };
}
