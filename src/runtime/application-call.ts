// A call of the shared logger while no test is running, and the variables that say how to write it.
import type { Entry } from './session.js';
import type { Level } from './verbosity.js';

/** A message's arguments, a table's rows or a rule's title. */
export interface Given {
  args?: unknown[];
  rows?: unknown;
  title?: string;
}

export interface Call extends Given {
  level: Level;
  layOut: Entry;
  bindings?: Record<string, unknown>;
}

/** As pino numbers them. */
export const RANKS = {
  trace: 10,
  debug: 20,
  info: 30,
  success: 35,
  warn: 40,
  warning: 40,
  error: 50,
  fatal: 60,
  silent: Infinity,
};

export function choice<Choice extends string>(variable: string, choices: Choice[], usual: Choice): Choice {
  // A browser has no `process`, and an edge runtime only a part of it.
  const { process } = globalThis as { process?: Partial<NodeJS.Process> };
  const value = process?.env?.[variable]?.toLowerCase() || usual;
  if (choices.includes(value as Choice)) return value as Choice;
  const warning = `${variable} is "${value}", so "${usual}" is used. Choose from ${choices.join(', ')}.`;
  if (process?.emitWarning) process.emitWarning(warning);
  else console.warn(warning);
  return usual;
}

let threshold: number | undefined;

export function isWanted(level: Level): boolean {
  threshold ??= RANKS[choice('DIFFLOGTEST_LOG_LEVEL', Object.keys(RANKS) as (keyof typeof RANKS)[], 'info')];
  return RANKS[level] >= threshold;
}
