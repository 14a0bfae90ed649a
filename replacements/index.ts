import type { Rule } from '../src/log/replacements.js';
import { defaults } from './defaults.js';
import { durations } from './durations.js';
import { ports } from './ports.js';
import { secrets } from './secrets.js';
import { spaces } from './spaces.js';
import { times } from './times.js';

/** The sets that `extraReplacements` can name. Each call makes a new list. */
export const RULE_SETS: Record<string, () => Rule[]> = { defaults, durations, ports, secrets, spaces, times };
