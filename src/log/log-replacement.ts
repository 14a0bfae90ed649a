import { defaults } from '../../replacements/defaults.js';
import { brand } from '../model/brand.js';
import { checkRule, type Rule } from './replacements.js';

/** A rule that replaces text which differs from run to run. It is plain data: an object with its keys serves as well. */
export class LogReplacement implements Rule {
  name: string;
  pattern: string | RegExp;
  replacement: string;
  useRegex?: boolean;
  numbered?: boolean;

  static {
    brand(this, 'LogReplacement');
  }

  constructor(rule: Rule) {
    const { name, pattern, replacement, useRegex = true, numbered = false } = checkRule(rule, 'new LogReplacement()');
    this.name = name;
    this.pattern = pattern;
    this.replacement = replacement;
    this.useRegex = useRegex;
    this.numbered = numbered;
  }

  /** A new list of the default rules. */
  static createDefaults(): LogReplacement[] {
    return defaults().map((rule) => new LogReplacement(rule));
  }
}

/** Adds a rule to the end of the list. */
export function addLogReplacement(rules: Rule[], rule: Rule): void {
  checkRule(rule, 'addLogReplacement()');
  rules.push(rule);
}

/** Removes the rules of that name from the list, and says whether there were any. */
export function removeLogReplacement(rules: Rule[], name: string): boolean {
  const { length } = rules;
  rules.splice(0, length, ...rules.filter((rule) => rule.name !== name));
  return rules.length < length;
}

/** Empties the list. */
export function clearLogReplacements(rules: Rule[]): void {
  rules.length = 0;
}

/** Makes the list hold the default rules and no others. */
export function resetLogReplacements(rules: Rule[]): void {
  rules.splice(0, rules.length, ...LogReplacement.createDefaults());
}
