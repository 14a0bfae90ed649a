import { messageOf } from '../model/user-error.js';
import { print } from './printer.js';

/** The text of an error that ended a test, and its stack, either of which may throw as it is read. */
export function readError(error: unknown): { text: string; stack: string } {
  try {
    const stack: unknown = (error as Partial<Error> | null | undefined)?.stack;
    return { text: print(error, { maxLength: 2 ** 20 }), stack: typeof stack === 'string' ? stack : '' };
  } catch (problem) {
    return { text: `An error that cannot be printed: ${messageOf(problem)}`, stack: '' };
  }
}
