import type { Rule } from '../src/log/replacements.js';

/** Versions of ICU disagree on which space goes before `PM` and between thousands. */
export function spaces(): Rule[] {
  return [{ name: 'spaces', pattern: String.raw`[\u00a0\u2007\u2009\u200a\u202f]`, replacement: ' ' }];
}
