import type { Paint } from '../reporters/paint.js';
import { warningLine } from '../reporters/warning-line.js';

export function say(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
}

export function warn(notices: string[], paint: Paint): void {
  for (const notice of notices) say(warningLine(notice, paint));
}
