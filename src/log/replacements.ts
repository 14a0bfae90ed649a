import type { Replaced } from '../model/outcome.js';
import { quoteForRegExp } from '../model/text.js';
import { messageOf, UserError } from '../model/user-error.js';
import type { Circumstances } from './circumstances.js';
import { objectTag } from './intrinsics.js';
import { bindPlaces, type Places } from './places.js';

export type { Places } from './places.js';

/** Replaces text that differs from run to run. */
export interface Rule {
  name: string;
  pattern: string | RegExp;
  /** May refer to groups as `$1` or `$<name>`, unless `useRegex` is false. */
  replacement: string;
  /** `false` takes the pattern and the replacement as plain text. Default: `true`. */
  useRegex?: boolean;
  /** Numbers distinct matches by first appearance: `<ID_1>`, `<ID_2>`. */
  numbered?: boolean;
}

/** Where a match was found. */
export interface Scene {
  run: Circumstances;
  replaced: Replaced;
  /** Whether it is in a logged message, and not in a result: the output, a sample, a table or a yielded value. */
  isInMessage(match: RegExpExecArray): boolean;
  /** The placeholder for the first distinct text, then `<NAME_2>` and so on. */
  numbered: (placeholder: string, text: string) => string;
}

/** A built-in rule that decides match by match. Undefined leaves the text as it is. */
export interface RunRule extends Rule {
  replace?: (match: RegExpExecArray, scene: Scene) => string | undefined;
  applies?: (run: Circumstances) => boolean;
  /** Part of every match, and far quicker to look for than a pattern that starts by looking behind. */
  needs?: RegExp;
}

const KEYS = ['name', 'pattern', 'replacement', 'useRegex', 'numbered'];

/** Of any realm, and without `node:util`, because a rule may be made in a browser. */
const isRegExp = (value: unknown): value is RegExp => objectTag(value) === '[object RegExp]';

function faultOf(rule: Record<string, unknown>): string | undefined {
  const { name, pattern, replacement, useRegex } = rule;
  const unknown = Object.keys(rule).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) return `has the unknown key "${unknown}". The keys are ${KEYS.join(', ')}`;
  if (typeof name !== 'string' || name === '') return 'needs a "name": a string that is not empty';
  if (!isRegExp(pattern) && (typeof pattern !== 'string' || pattern === '')) {
    return 'needs a "pattern": a RegExp, or a string that is not empty';
  }
  if (typeof replacement !== 'string') return 'needs a "replacement": a string. For a function, use converters';
  const flag = ['useRegex', 'numbered'].find((key) => rule[key] !== undefined && typeof rule[key] !== 'boolean');
  if (flag) return `needs true or false for "${flag}"`;
  if (useRegex === false) {
    return typeof pattern === 'string'
      ? undefined
      : 'has a RegExp and useRegex: false. Give a string, or drop useRegex';
  }
  try {
    new RegExp(pattern);
    return undefined;
  } catch (error) {
    return `has a bad pattern. ${messageOf(error)}. Mend it, or set useRegex: false to match it as plain text`;
  }
}

/** A sentence, if this is no rule. It uses no schema, because applications load this file with `LogReplacement`. */
export function ruleFaultOf(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || isRegExp(value)) {
    return 'a rule must be an object like { name, pattern, replacement }.';
  }
  const rule: Record<string, unknown> = { ...value };
  const fault = faultOf(rule);
  return fault && `${typeof rule.name === 'string' ? `the rule "${rule.name}"` : 'a rule'} ${fault}.`;
}

/** Checks a rule of the user's, and returns a plain copy. `source` says where it came from. */
export function checkRule(value: unknown, source: string): Rule {
  const fault = ruleFaultOf(value);
  if (fault) throw new UserError(`${source}: ${fault}`);
  return { ...(value as Rule) };
}

/** With what it was made from, since a rule can be changed after it was used. */
const compiled = new WeakMap<Rule, Pick<Rule, 'pattern' | 'useRegex'> & { where: string; regExp: RegExp }>();

function compile({ pattern, useRegex }: Rule, places: Places): RegExp {
  if (typeof pattern !== 'string') {
    return new RegExp(bindPlaces(pattern.source, places), `${pattern.flags.replace(/[gy]/g, '')}g`);
  }
  return new RegExp(useRegex === false ? quoteForRegExp(pattern) : bindPlaces(pattern, places), 'g');
}

function regExpOf(rule: Rule, places: Places, where: string): RegExp {
  const { pattern, useRegex } = rule;
  const known = compiled.get(rule);
  if (known?.pattern === pattern && known.useRegex === useRegex && known.where === where) return known.regExp;
  const regExp = compile(rule, places);
  compiled.set(rule, { pattern, useRegex, where, regExp });
  return regExp;
}

/** `String.replace` fills in `$1` only for a fixed replacement, and a numbered one is not fixed. */
function expand(replacement: string, match: RegExpExecArray): string {
  return replacement.replace(/\$(?:[$&]|([1-9]\d?)|<([^>]+)>)/g, (reference, index?: string, name?: string) => {
    if (index !== undefined) return +index < match.length ? (match[+index] ?? '') : reference;
    if (name !== undefined) return match.groups ? (match.groups[name] ?? '') : reference;
    return reference === '$$' ? '$' : match[0];
  });
}

function replaceEach(text: string, regExp: RegExp, replace: (match: RegExpExecArray) => string | undefined): string {
  let result = '';
  let end = 0;
  // `matchAll` copies the pattern, which costs more than searching a short text.
  for (const match of text.search(regExp) < 0 ? [] : text.matchAll(regExp)) {
    result += text.slice(end, match.index) + (replace(match) ?? match[0]);
    end = match.index + match[0].length;
  }
  return result + text.slice(end);
}

function numberingReplacer(rule: Rule, regExp: RegExp): (text: string) => string {
  const labels = new Map<string, string>();
  const labelOf = (match: RegExpExecArray) => {
    const plain = rule.useRegex === false ? rule.replacement : expand(rule.replacement, match);
    const close = plain.includes('>') ? plain.lastIndexOf('>') : plain.length;
    const label = `${plain.slice(0, close)}_${labels.size + 1}${plain.slice(close)}`;
    labels.set(match[0], label);
    return label;
  };
  return (text) => replaceEach(text, regExp, (match) => labels.get(match[0]) ?? labelOf(match));
}

const ENTRY_START = /^(?:\[(CALL|SAMPLE|TABLE|YIELD|VALUE)\]|\[[A-Z]+\]|\u2501)/gm;

/** Tells the messages among entries. It is asked about one match after another, and reads the text once. */
function messageFinder(entries: string): Scene['isInMessage'] {
  let starts: Iterator<RegExpExecArray, undefined> | undefined;
  let next: RegExpExecArray | undefined;
  let isMessage = true;
  return ({ index }) => {
    if (!starts) next = (starts = entries.matchAll(ENTRY_START)).next().value;
    for (; next && next.index <= index; next = starts.next().value) isMessage = next[1] === undefined;
    return isMessage;
  };
}

function decidingReplacer(
  { replace }: RunRule,
  regExp: RegExp,
  run: Circumstances,
  replaced: Replaced,
  results: number,
): Replacer {
  const labels = new Map<string, string>();
  const numbered = (placeholder: string, text: string) => {
    const label = labels.get(text) ?? placeholder.replace('>', labels.size > 0 ? `_${labels.size + 1}>` : '>');
    labels.set(text, label);
    return label;
  };
  return (text, index, { length }) => {
    const scene = {
      run,
      replaced,
      numbered,
      isInMessage: index < length - results ? messageFinder(text) : () => false,
    };
    return replaceEach(text, regExp, (match) => replace?.(match, scene));
  };
}

type Replacer = (text: string, index: number, texts: string[]) => string;

function replacerOf(rule: Rule, regExp: RegExp): Replacer {
  if (rule.numbered) return numberingReplacer(rule, regExp);
  if (rule.useRegex === false) return (text) => text.replace(regExp, () => rule.replacement);
  return (text) => text.replace(regExp, rule.replacement);
}

/**
 * Applies the rules in order to texts that share one numbering, and names the rules that changed something. With `run`,
 * the last `results` texts are a test's output and files, and the others are its entries.
 */
export function applyRules(
  texts: string[],
  rules: RunRule[],
  places: Places,
  run?: Circumstances,
  results = 1,
): { texts: string[]; rulesUsed: string[]; replaced?: Replaced } {
  const where = [places.root, places.home, places.tmp].join('\0');
  const used = new Set<string>();
  const replaced: Replaced = { ofThisRun: {} };
  let current = texts;
  const isFound = (regExp: RegExp) => current.some((text) => text.search(regExp) >= 0);
  for (const rule of rules) {
    if (run && rule.applies?.(run) === false) continue;
    if (rule.needs && !isFound(rule.needs)) continue;
    const regExp = regExpOf(rule, places, where);
    if (!isFound(regExp)) continue;
    const next = current.map(
      run && rule.replace ? decidingReplacer(rule, regExp, run, replaced, results) : replacerOf(rule, regExp),
    );
    if (next.some((text, index) => text !== current[index])) used.add(rule.name);
    current = next;
  }
  return { texts: current, rulesUsed: [...used], ...(run && { replaced }) };
}
