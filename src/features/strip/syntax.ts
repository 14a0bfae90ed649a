import * as ts from 'typescript';
import { isReference } from '../../discovery/parser/mentions.js';
import type { ParsedFile } from '../../discovery/parser/parse.js';
import { unwrap } from '../../discovery/parser/syntax.js';
import { addTo } from '../../model/add-to.js';

export const statementsOf = ({ nodes }: ParsedFile): readonly ts.Statement[] => (nodes[0] as ts.SourceFile).statements;

export const isWithin = (node: ts.Node, outer: ts.Node): boolean => node.pos >= outer.pos && node.end <= outer.end;

/** As `unwrap`, but it stops at a comma whose left side may do something. */
export function bare(node: ts.Node): ts.Node {
  let result = unwrap(node);
  for (let inner = result; inner !== node; inner = inner.parent) {
    if (ts.isBinaryExpression(inner.parent) && !ts.isNumericLiteral(inner.parent.left)) result = inner.parent;
  }
  return result;
}

/** The `value` of `const name = value`. */
export function constantIn(node: ts.Node | undefined): ts.Expression | undefined {
  const isConstant = node && ts.isVariableDeclaration(node) && node.parent.flags & ts.NodeFlags.Const;
  return isConstant ? node.initializer : undefined;
}

function usesValue(node: ts.Identifier): boolean {
  if (ts.isQualifiedName(node.parent)) return node.parent.left === node;
  const clause = ts.findAncestor(node, ts.isHeritageClause);
  return isReference(node) && clause?.token !== ts.SyntaxKind.ImplementsKeyword;
}

/** Returns a function that lists where a top-level declaration's value is used. */
export function useFinder(file: ParsedFile): (declaration: ts.NamedDeclaration) => ts.Identifier[] {
  const byName = new Map<string, ts.Identifier[]>();
  for (const node of file.nodes) {
    if (ts.isIdentifier(node) && usesValue(node)) addTo(byName, node.text, node);
  }
  return (declaration) => {
    const namesakes = declaration.name && ts.isIdentifier(declaration.name) && byName.get(declaration.name.text);
    return (namesakes || []).filter((use) => (file.declarationOf(use) ?? declaration) === declaration);
  };
}
