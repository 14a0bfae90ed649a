// Says where in a value something is, as in `.orders[0]`, for the warning that a log cannot show it.
import { isIndex, isObject, printPrimitive } from './primitives.js';

/** How a value is reached from the one that holds it: by a key, an index, or as a map's value. */
export type Step = PropertyKey | { mapKey: unknown } | undefined;

function printStep(step: Step): string {
  if (step === undefined) return '';
  if (typeof step === 'object') return isObject(step.mapKey) ? '.get(…)' : `.get(${printPrimitive(step.mapKey, '')})`;
  if (typeof step === 'number' || (typeof step === 'string' && isIndex(step))) return `[${step}]`;
  return typeof step === 'string' && /^#?[\w$]+$/.test(step) ? `.${step}` : `[${printPrimitive(step, '')}]`;
}

export const printPath = (steps: Step[]): string => steps.map(printStep).join('');
