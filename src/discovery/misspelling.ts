import { distance } from 'fastest-levenshtein';
import type { Problem } from '../model/test.js';
import { REGISTER } from './found-test.js';

const OWN_IMPORT =
  /^(?:import|const) *(?:([\w$]+)|\{([^}]{0,500})\}) *(?:from *|= *require\()['"]difflogtest['"](?!\)\s*[.[?!])/gm;
const MOST_EDITS = 4;

/** An import that was meant for registerUnittest. Its file would otherwise seem to have no tests. */
export function misspellingIn(text: string): Omit<Problem, 'file'> | undefined {
  if (!text.includes('difflogtest')) return undefined;
  for (const { 1: whole, 2: list = '', index } of text.matchAll(OWN_IMPORT)) {
    const names = list.split(',').map((entry) => /[\w$]*/.exec(entry.trim())?.[0] ?? '');
    const near = names.find((name) => name !== REGISTER && distance(name, REGISTER) <= MOST_EDITS);
    const isCalled = whole !== undefined && new RegExp(`(?<![\\w$.])${whole.replaceAll('$', '\\$&')}\\(`).test(text);
    if (near === undefined && !isCalled) continue;
    const message = `difflogtest has no ${near === undefined ? 'default export' : `export ${near}`}. Write: import { ${REGISTER} } from 'difflogtest'.`;
    return { line: text.slice(0, index).split('\n').length, message };
  }
  return undefined;
}
