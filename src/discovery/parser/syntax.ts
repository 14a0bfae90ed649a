// Small questions about the nodes of a syntax tree.
import * as ts from 'typescript';

export function linesOf(node: ts.Node): { line: number; endLine: number } {
  const lineAt = (position: number): number =>
    ts.getLineAndCharacterOfPosition(node.getSourceFile(), position).line + 1;
  return { line: lineAt(node.getStart()), endLine: lineAt(node.end) };
}

export function isTypeOnly(node: ts.Node): boolean {
  if (ts.isTypeNode(node)) return !ts.isExpressionWithTypeArguments(node);
  if (ts.isExportDeclaration(node)) return node.isTypeOnly;
  return (
    ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isTypeOnlyImportOrExportDeclaration(node)
  );
}

/** What a node stands for, if it is only parentheses, a type annotation or a compiler's `(0, f)`. */
function wrappedBy(node: ts.Node): ts.Expression | undefined {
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

export function unwrap(node: ts.Node): ts.Node {
  const inner = wrappedBy(node);
  return inner ? unwrap(inner) : node;
}

/** The node with everything that `unwrap` would take off. */
export function withWrappers(node: ts.Node): ts.Node {
  return wrappedBy(node.parent) === node ? withWrappers(node.parent) : node;
}

/** The call of which this node is the callee. */
export function callOf(node: ts.Node): ts.CallExpression | undefined {
  const callee = withWrappers(node);
  return ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : undefined;
}

export function isAssignment(node: ts.Node): node is ts.AssignmentExpression<ts.EqualsToken> {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

export function isMemberAccess(node: ts.Node): node is ts.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function hasModifier(node: ts.Declaration, flag: ts.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node) & flag) !== 0;
}

function literalText(node: ts.Node): string | undefined {
  return ts.isStringLiteralLike(node) || ts.isNumericLiteral(node) ? node.text : undefined;
}

/** The name in `x`, `'x'`, `['x']`, `a.x` or `a['x']`, unless it takes running the file to know it. */
export function nameIn(node: ts.Node): string | undefined {
  if (ts.isMemberName(node)) return node.text;
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  if (ts.isElementAccessExpression(node)) return literalText(unwrap(node.argumentExpression));
  return literalText(ts.isComputedPropertyName(node) ? unwrap(node.expression) : node);
}
