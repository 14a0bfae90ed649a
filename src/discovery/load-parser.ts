import { createRequire } from 'node:module';
import type * as Parser from './parser/registrations.js';

/** A bundle of its own, which a run loads only if it meets a file that it has not seen. */
export const loadParser = (): typeof Parser => createRequire(import.meta.filename)('#parser') as typeof Parser;
