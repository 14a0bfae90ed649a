import * as ts from 'typescript';
import { addTo } from '../../model/add-to.js';
import { declarationFinder } from './declarations.js';
import { isTypeOnly, linesOf } from './syntax.js';

export interface ParsedFile {
  /** Every node outside types, parents first. */
  nodes: ts.Node[];
  /** The identifiers and strings among them, by their text. */
  words: Map<string, ts.Node[]>;
  syntaxError?: { line: number; message: string };
  /** The declaration that a name refers to at its place in the file. */
  declarationOf: (name: ts.Identifier) => ts.Declaration | undefined;
}

/** Octal literals and escapes, which the compiler refuses and a CommonJS script may hold. */
const SLOPPY_MODE_ERRORS = new Set([1121, 1487, 1488, 1489]);

function parseErrorIn(source: ts.SourceFile): ParsedFile['syntaxError'] {
  const { parseDiagnostics } = source as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] };
  const [error] = parseDiagnostics
    .filter(({ code }) => !SLOPPY_MODE_ERRORS.has(code))
    .sort((a, b) => a.start - b.start);
  if (!error) return undefined;
  const { messageText, start } = error;
  const message = typeof messageText === 'string' ? messageText : messageText.messageText;
  return { line: ts.getLineAndCharacterOfPosition(source, start).line + 1, message };
}

function isTypeScriptOnly(node: ts.Node): boolean {
  const isType = isTypeOnly(node) && node.kind !== ts.SyntaxKind.NullKeyword;
  return isType || ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node) || ts.isNonNullExpression(node);
}

/** The parser takes these in any file. */
function typeScriptIn(nodes: ts.Node[]): ParsedFile['syntaxError'] {
  for (const node of nodes) {
    const found = ts.forEachChild(node, (child) => (isTypeScriptOnly(child) ? child : undefined));
    if (found) return { line: linesOf(found).line, message: 'This can only be used in TypeScript files.' };
  }
  return undefined;
}

/**
 * The one walk over the tree. It gives the nodes their parents too, for which the parser would take another.
 * It does not recurse, since generated code can nest very deep.
 */
function walk(source: ts.SourceFile): Pick<ParsedFile, 'nodes' | 'words'> {
  const nodes: ts.Node[] = [source];
  const types: ts.Node[] = [];
  const words = new Map<string, ts.Node[]>();
  let parent: ts.Node;
  let isInType = false;
  const visit = (child: ts.Node): void => {
    (child as { parent: ts.Node }).parent = parent;
    if (isInType || isTypeOnly(child)) return void types.push(child);
    nodes.push(child);
    if (ts.isIdentifier(child) || ts.isStringLiteralLike(child)) addTo(words, child.text, child);
  };
  for (parent of nodes) ts.forEachChild(parent, visit);
  isInType = true;
  for (parent of types) ts.forEachChild(parent, visit);
  return { nodes, words };
}

export function parse(text: string, extension: string): ParsedFile {
  const options: ts.CreateSourceFileOptions = {
    languageVersion: ts.ScriptTarget.ESNext,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    // Every file is a module, so that none of its names is a global.
    setExternalModuleIndicator: (file) => Object.assign(file, { externalModuleIndicator: true }),
  };
  const source = ts.createSourceFile(`/source${extension}`, text, options);
  const { nodes, words } = walk(source);
  return {
    nodes,
    words,
    syntaxError: parseErrorIn(source) ?? (extension.includes('js') ? typeScriptIn(nodes) : undefined),
    declarationOf: declarationFinder(source, words),
  };
}
