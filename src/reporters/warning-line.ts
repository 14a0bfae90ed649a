import type { Paint } from './paint.js';
import { printable } from './printable.js';

/** A warning as a terminal shows it, without a line end. */
export const warningLine = (text: string, paint?: Paint): string =>
  `${paint?.warning('WARN') ?? 'WARN'}  ${printable(text)}`;
