import { placesOf } from './places.js';
import { applyRules, checkRule, type Rule } from './replacements.js';

/** Applies the rules in order, to every match. The current folder counts as the project's root. */
export function processLogContent(text: string, rules: Rule[]): string {
  for (const rule of rules) checkRule(rule, 'processLogContent()');
  return applyRules([text], rules, placesOf(process.cwd())).texts.join('');
}
