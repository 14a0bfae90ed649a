import path from 'node:path';
import { RULE_SETS } from '../../replacements/index.js';
import type { LogFormat } from '../log/log-format.js';
import { checkRule, type Rule } from '../log/replacements.js';
import { RUN_RULE_NAMES, withRunRules } from '../log/run-rules.js';
import { isFile } from '../model/paths.js';
import { UserError } from '../model/user-error.js';
import { check, didYouMean } from '../options/check.js';
import { rowOf } from '../options/keys.js';
import type { Options } from '../options/types.js';
import type { Project } from './load-project.js';
import { importValue, requireValue } from './user-file.js';

type RuleOptions = Pick<Options, 'extraReplacements' | 'keep'>;
type RulesFor = (test: Partial<Record<keyof RuleOptions, unknown>>, format: LogFormat) => Rule[];

/** The rules that an entry of `extraReplacements` stands for, or the file that holds them. */
function locate(entry: Rule | string, folder: string): Rule[] | string {
  if (typeof entry !== 'string') return [entry];
  const set = Object.hasOwn(RULE_SETS, entry) ? RULE_SETS[entry] : undefined;
  if (set) return set();
  const file = path.resolve(folder, entry);
  if (isFile(file)) return file;
  const sets = Object.keys(RULE_SETS).join(', ');
  throw new UserError(`extraReplacements names "${entry}", which is neither a rule set (${sets}) nor a file: ${file}`);
}

function rulesIn(file: string, contents: unknown): Rule[] {
  return [contents].flat().map((rule, index) => checkRule(rule, `rule ${index + 1} of ${path.relative('', file)}`));
}

function switchOff(rules: Rule[], keep: string[], alsoKnown: Rule[] = []): Rule[] {
  if (keep.length === 0) return rules;
  const known = [rules, alsoKnown, ...Object.values(RULE_SETS).map((set) => set())]
    .flat()
    .map(({ name }) => name)
    .concat(RUN_RULE_NAMES);
  const unknown = keep.find((name) => !known.includes(name));
  if (unknown) throw new UserError(`keep names the unknown rule "${unknown}".${didYouMean(unknown, known)}`);
  return rules.filter(({ name }) => !keep.includes(name));
}

/** Loads the run's rules, and gives the function that adds a test's own. */
export async function loadRules(project: Project): Promise<RulesFor> {
  const { root, options } = project;
  const allRules: Rule[] = [];
  for (const entry of options.extraReplacements) {
    const found = locate(entry, project.folderOf('extraReplacements'));
    allRules.push(...(typeof found === 'string' ? rulesIn(found, await importValue(found, root)) : found));
  }
  allRules.push(...options.logReplacements);
  const runRules = {
    plain: switchOff(allRules, options.keep),
    knowing: switchOff(withRunRules(allRules), options.keep),
  };

  const files = new Map<string, Rule[]>();
  const rulesOf = (entry: Rule | string): Rule[] => {
    const found = locate(entry, root);
    if (typeof found !== 'string') return found;
    const rules = files.get(found) ?? rulesIn(found, requireValue(found, root));
    files.set(found, rules);
    return rules;
  };

  return (test, { rulesKnowTheRun }) => {
    if (test.extraReplacements === undefined && test.keep === undefined)
      return rulesKnowTheRun ? runRules.knowing : runRules.plain;
    const setting = <Key extends keyof RuleOptions>(key: Key) =>
      check(rowOf(key).schema, test[key] ?? [], (at) => `${key}${at} in the test's settings`) as RuleOptions[Key];
    const extra = setting('extraReplacements').flatMap(rulesOf);
    const rules = rulesKnowTheRun ? [...withRunRules(extra), ...runRules.knowing] : [...extra, ...runRules.plain];
    return switchOff(rules, setting('keep'), allRules);
  };
}
