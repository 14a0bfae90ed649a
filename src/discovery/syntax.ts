import type TS from 'typescript';
import type { Cache } from '../loader/disk-cache.js';
import { requirePrecompiled } from '../loader/precompiled.js';

/** The compiler, set by the first `parse`: it takes longer to load than a warm run takes to find its tests. */
export let ts: typeof TS;

export interface ParsedFile {
  source: TS.SourceFile;
  syntaxError?: { line: number; message: string };
  /** The declaration that a name refers to at its place in the file. */
  declarationOf(name: TS.Identifier): TS.Declaration | undefined;
}

/** Octal literals and escapes, which the compiler refuses and a CommonJS script may hold. */
const SLOPPY_MODE_ERRORS = new Set([1121, 1487, 1488, 1489]);

/** Loads the compiler unless that is done. Call the result after parsing, to make the next run's loading quicker. */
export function loadParser(cache?: Cache): () => void {
  if (ts) return () => undefined;
  const { exports, save } = requirePrecompiled('typescript', cache);
  ts = exports as typeof TS;
  return save;
}

export function parse(text: string, extension: string): ParsedFile {
  loadParser();
  const fileName = `/source${extension}`;
  const options: TS.CompilerOptions = {
    allowJs: true,
    experimentalDecorators: true,
    moduleDetection: ts.ModuleDetectionKind.Force,
    noLib: true,
    noResolve: true,
    target: ts.ScriptTarget.ESNext,
    types: [],
  };
  const program = ts.createProgram([fileName], options, {
    getSourceFile: (name, settings) => ts.createSourceFile(name, text, settings, true),
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    fileExists: (name) => name === fileName,
    readFile: () => undefined,
    writeFile: () => undefined,
    directoryExists: () => false,
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => '/',
    getDefaultLibFileName: () => '',
    getNewLine: () => '\n',
    useCaseSensitiveFileNames: () => true,
  });
  const source = program.getSourceFile(fileName) as TS.SourceFile;
  const error = program.getSyntacticDiagnostics(source).find(({ code }) => !SLOPPY_MODE_ERRORS.has(code));
  return {
    source,
    syntaxError: error && {
      line: source.getLineAndCharacterOfPosition(error.start).line + 1,
      message: ts.flattenDiagnosticMessageText(error.messageText, ' '),
    },
    declarationOf: (name) =>
      program
        .getTypeChecker()
        .resolveName(name.text, name, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, true)
        ?.declarations?.find((declaration) => !isTypeOnly(declaration)),
  };
}

export function linesOf(node: TS.Node): { line: number; endLine: number } {
  const lineAt = (position: number): number => node.getSourceFile().getLineAndCharacterOfPosition(position).line + 1;
  return { line: lineAt(node.getStart()), endLine: lineAt(node.end) };
}

function isTypeOnly(node: TS.Node): boolean {
  if (ts.isTypeNode(node)) return !ts.isExpressionWithTypeArguments(node);
  if (ts.isExportDeclaration(node)) return node.isTypeOnly;
  return (
    ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isTypeOnlyImportOrExportDeclaration(node)
  );
}

/** Every node outside types, parents first. It does not recurse, since generated code can nest very deep. */
export function valueNodes(source: TS.SourceFile): TS.Node[] {
  const nodes: TS.Node[] = [source];
  for (const node of nodes) {
    ts.forEachChild(node, (child) => {
      if (!isTypeOnly(child)) nodes.push(child);
    });
  }
  return nodes;
}

/** What a node stands for, if it is only parentheses, a type annotation or a compiler's `(0, f)`. */
function wrappedBy(node: TS.Node): TS.Expression | undefined {
  if (ts.isBinaryExpression(node)) {
    return node.operatorToken.kind === ts.SyntaxKind.CommaToken ? node.right : undefined;
  }
  const wraps =
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isExpressionWithTypeArguments(node);
  return wraps ? node.expression : undefined;
}

export function unwrap(node: TS.Node): TS.Node {
  const inner = wrappedBy(node);
  return inner ? unwrap(inner) : node;
}

/** The node with everything that `unwrap` would take off. */
export function withWrappers(node: TS.Node): TS.Node {
  return wrappedBy(node.parent) === node ? withWrappers(node.parent) : node;
}

/** The call of which this node is the callee. */
export function callOf(node: TS.Node): TS.CallExpression | undefined {
  const callee = withWrappers(node);
  return ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : undefined;
}

export function isAssignment(node: TS.Node): node is TS.AssignmentExpression<TS.EqualsToken> {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

export function isMemberAccess(node: TS.Node): node is TS.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function hasModifier(node: TS.Declaration, flag: TS.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node) & flag) !== 0;
}

function literalText(node: TS.Node): string | undefined {
  return ts.isStringLiteralLike(node) || ts.isNumericLiteral(node) ? node.text : undefined;
}

/** The name in `x`, `'x'`, `['x']`, `a.x` or `a['x']`, unless it takes running the file to know it. */
export function nameIn(node: TS.Node): string | undefined {
  if (ts.isMemberName(node)) return node.text;
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  if (ts.isElementAccessExpression(node)) return literalText(unwrap(node.argumentExpression));
  return literalText(ts.isComputedPropertyName(node) ? unwrap(node.expression) : node);
}
