import * as ts from 'typescript';
import { REGISTER } from '../../discovery/found-test.js';
import type { ParsedFile } from '../../discovery/parser/parse.js';
import { originOf, ownershipTest } from './origins.js';
import { WITHOUT_EFFECT } from './our-exports.js';
import { bare } from './syntax.js';

/** A parsed file, and what its expressions have to do with this package. */
export interface Source extends ParsedFile {
  code: string;
  /** The name of the export that an expression stands for, if the plug-in knows that export. */
  ourExportIn(expression: ts.Node): string | undefined;
  /** Whether this is a `registerUnittest(...)` that can be dropped. */
  isFactory(expression: ts.Node): boolean;
  /** The `fn` of such a `registerUnittest(...)(fn)`. */
  registeredIn(node: ts.Node): ts.Expression | undefined;
}

/** Whether evaluating this assigns to something, as `{ id: next++ }` does. */
function writes(node: ts.Node): boolean {
  const { FirstAssignment, LastAssignment, PlusPlusToken, MinusMinusToken } = ts.SyntaxKind;
  if (ts.isFunctionLike(node)) return false;
  const isUnary = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  if (isUnary && (node.operator === PlusPlusToken || node.operator === MinusMinusToken)) return true;
  const isAssigning = node.kind >= FirstAssignment && node.kind <= LastAssignment;
  return isAssigning || ts.isDeleteExpression(node) || ts.forEachChild(node, writes) === true;
}

export function sourceOf(file: ParsedFile, code: string, location: string, onRead: (file: string) => void): Source {
  const isOurs = ownershipTest(onRead);

  function ourExportIn(expression: ts.Node): string | undefined {
    const { source = '', name = '' } = originOf(expression, file) ?? {};
    return (name === REGISTER || WITHOUT_EFFECT.includes(name)) && isOurs({ source, name }, location)
      ? name
      : undefined;
  }

  function isFactory(expression: ts.Node): boolean {
    const node = bare(expression);
    return ts.isCallExpression(node) && ourExportIn(node.expression) === REGISTER && !writes(node);
  }

  function registeredIn(node: ts.Node): ts.Expression | undefined {
    if (!ts.isCallExpression(node) || node.arguments.length !== 1 || !isFactory(node.expression)) return undefined;
    return node.arguments.find((each) => !ts.isSpreadElement(each));
  }

  return { ...file, code, ourExportIn, isFactory, registeredIn };
}
