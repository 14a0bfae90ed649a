// Swaps the lines that esbuild writes for a module's imports and exports for ones that our loader can link.
import type { Compiled, Import } from './compiled.js';
import { constantsOf } from './constants.js';

/** The name that esbuild is given for every source. It derives the name of the exports object from it. */
export const SOURCE_NAME = 'dlt_module';

const EXPORTS =
  /^var dlt_module_exports = \{\};\n(?:__export\d*\(dlt_module_exports, (\{\n[^]*?\n\})\);\n)?module\.exports = .*\n/m;
const IMPORT =
  /^(?:var (\S+) = (?:__toESM\d*\()?|__reExport\d*\(dlt_module_exports, )require\(("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')\).*;\n/gm;
const NAME = String.raw`[\p{ID_Continue}$]+`;
const MEMBER = String.raw`(import_${NAME})(?:\.(${NAME})|\["([^"]*)"\])`;
const USE = new RegExp(String.raw`(typeof )?(?<![\w$])${MEMBER}`, 'gu');
const FORWARD = new RegExp(String.raw`^ {2}"?(.+?)"?: \(\) => ${MEMBER},?$`, 'gmu');

function unquote(literal: string): string {
  return literal.startsWith('"') ? (JSON.parse(literal) as string) : literal.slice(1, -1);
}

/** Drops esbuild's helpers when the module never calls them. Line ends stay, for the source map. */
function withoutUnusedHelpers(preamble: string, body: string): string {
  const names = Array.from(preamble.matchAll(/^\S.*/gm), ([line]) =>
    /^(?:var (__\w+) = |\};$|\)\);$|"use strict";$)/.exec(line),
  );
  const isUnused = names.every((match) => match && !(match[1] && body.includes(match[1])));
  return isUnused ? preamble.replace(/[^\n]+/g, '') : preamble;
}

/**
 * esbuild's CommonJS output opens with a fixed header: helpers, a getter for each export, a `require` for each import.
 * This swaps the header for the one that `Compiled` describes, line for line, and leaves the module's own code alone.
 * `words` are those of the source, to tell esbuild's variables from the user's.
 */
export function swapHeader(code: string, words: Set<string>, isModule: boolean): Compiled {
  // After a backtick, lines that look like a header are the user's text.
  const backtick = code.indexOf('`');
  const isCode = (index: number) => index >= 0 && (backtick < 0 || index < backtick);
  const candidate = EXPORTS.exec(code);
  const exported = candidate && isCode(candidate.index) ? candidate : null;
  const first = exported?.index ?? code.search(IMPORT);
  const hasHeader = isCode(first);
  if (!hasHeader && !isModule) return { code };

  const start = hasHeader ? first : 0;
  let end = start + (exported?.[0].length ?? 0);
  let line = code.slice(0, end).split('\n').length;
  const imports: Import[] = [];
  const variables: string[] = [];
  const byVariable = new Map<string | undefined, Import>();
  const nextImport = new RegExp(IMPORT, 'my');
  nextImport.lastIndex = end;
  for (let match; (match = nextImport.exec(code)); end = nextImport.lastIndex) {
    const [, variable, literal = ''] = match;
    const isGenerated = variable?.startsWith('import_') && !words.has(variable);
    const use = variable === undefined ? 'star' : isGenerated ? 'names' : 'namespace';
    const found: Import = { specifier: unquote(literal), use, names: [], forwards: [], line: line++ };
    if (isGenerated) byVariable.set(variable, found);
    variables.push(variable ?? '');
    imports.push(found);
  }

  const body = code.slice(end);
  const getters = exported?.[1] ?? '{}';
  const probed = new Set<string>();
  for (const [, probe, variable, name, quoted = ''] of body.matchAll(USE)) {
    // Decorator metadata tests with `typeof` whether an imported name is a value at all.
    const use = `${variable}.${name ?? quoted}`;
    if (probe) probed.add(use);
    const names = byVariable.get(variable)?.names;
    if (names && !probed.has(use) && !names.includes(name ?? quoted)) names.push(name ?? quoted);
  }
  for (const [, as = '', variable, name, quoted = ''] of getters.matchAll(FORWARD)) {
    byVariable.get(variable)?.forwards.push([name ?? quoted, as]);
  }

  const declared = variables.filter(Boolean);
  const assignments = variables.map((variable, index) => (variable ? `${variable} = __dlt[${index}];` : '')).join('');
  const constants = constantsOf(getters, body);
  const isAllConstant =
    (exported !== null || isModule) &&
    constants.length === getters.split('\n').slice(1, -1).length &&
    !imports.some(({ use }) => use === 'star');
  const inOneLine = getters.replaceAll('\n', '');
  const header =
    (declared.length > 0 ? `var ${declared.join(',')};` : '') +
    `__dlt.getters = () => (${inOneLine}); __dlt.bind = (__dlt) => {${assignments}};` +
    (isAllConstant ? ` __dlt.values = () => (${inOneLine.replaceAll('() => ', '')});` : '') +
    ' yield;' +
    code.slice(start, end).replace(/[^\n]+/g, '');
  return {
    code: withoutUnusedHelpers(code.slice(0, start), body) + header + body,
    imports,
    hasExports: exported !== null,
    constants,
  };
}
