import type { Rule } from '../src/text/replacements.js';
import { defaults } from './defaults.js';

/** The sets that `extraReplacements` can name. Each call makes a new list. */
export const RULE_SETS: Record<string, () => Rule[]> = { defaults };
