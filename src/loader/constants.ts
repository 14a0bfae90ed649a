// Finds the exports of a compiled module that never change, which importers can take without a getter.
const OWN_EXPORT = /^ {2}(?!__proto__:)([\w$]+): \(\) => ([\w$]+),?$/gm;
/** esbuild's variable for `export default <expression>`. */
export const DEFAULT_EXPORT = 'dlt_module_default';
const DECLARATION = /^(const|class|(?:async )?function\*?) ([\w$]+)/gm;
/** From here on, a line that looks like a declaration may be the text of a template or a comment. */
const FREE_TEXT = /`|\/\*(?! @__)/;
/** A name where esbuild could have printed the target of an assignment, of `++`, of a loop or of a pattern. */
const POSSIBLE_TARGET =
  /(?<=\+\+|--)[\w$]+|(?<![\w$]|(?<!\.\.)\.|^const )[\w$]+(?=[,\]\n]|\+\+|--| (?:\}|of |in |\/[/*]|[-+*/%&|^?<>]{0,3}= ))/gm;

/**
 * The exports that keep their value once the module has run, given esbuild's getters and the code after them.
 * Leaving one out costs only time, so any doubt does that.
 */
export function constantsOf(getters: string, body: string): string[] {
  const freeText = body.search(FREE_TEXT);
  const targets = new Set(body.match(POSSIBLE_TARGET));
  const hasEval = /\beval\(/.test(body);
  const fixed = new Set<string | undefined>([DEFAULT_EXPORT]);
  for (const { 1: keyword, 2: name = '', index } of body.matchAll(DECLARATION)) {
    const isConst = keyword === 'const' && (freeText < 0 || index < freeText);
    if (isConst || !(hasEval || targets.has(name))) fixed.add(name);
  }
  return Array.from(getters.matchAll(OWN_EXPORT))
    .filter(([, , local]) => fixed.has(local))
    .map(([, name = '']) => name);
}
