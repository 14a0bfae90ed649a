// Decides whether evaluating something can change what an application does. Whatever is not listed here can.
import * as ts from 'typescript';
import { isMemberAccess, nameIn } from '../../discovery/parser/syntax.js';
import { originOf } from './origins.js';
import { PACKAGE, WITHOUT_EFFECT } from './our-exports.js';
import type { Source } from './source.js';
import { bare, constantIn } from './syntax.js';

const PLAIN_CLASS = /^(?:Map|Set|WeakMap|WeakSet|Date|RegExp|URL|\w*Error|\w+\d+Array)$/;
const KEYWORDS = [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword, ts.SyntaxKind.NullKeyword];

/** Looks through constants. One that is declared further down is not followed, so a circle ends. */
function valueOf(expression: ts.Node, file: Source): ts.Node {
  const node = bare(expression);
  const value = ts.isIdentifier(node) && constantIn(file.declarationOf(node));
  return value && value.end <= node.pos ? valueOf(value, file) : node;
}

/** Whether a value can be converted, spread or iterated without running any of the project's code. */
function isData(expression: ts.Node, file: Source): boolean {
  const node = valueOf(expression, file);
  const check = (child: ts.Node) => isData(child, file);
  if (ts.isTemplateExpression(node)) return node.templateSpans.every((span) => check(span.expression));
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(check);
  if (ts.isObjectLiteralExpression(node)) return node.properties.every(check);
  if (ts.isPropertyAssignment(node)) return nameIn(node.name) !== undefined && check(node.initializer);
  if (ts.isPrefixUnaryExpression(node)) return check(node.operand);
  if (ts.isBinaryExpression(node)) return check(node.left) && check(node.right);
  return ts.isLiteralExpression(node) || KEYWORDS.includes(node.kind);
}

function isHarmlessCall(call: ts.CallExpression | ts.NewExpression, file: Source): boolean {
  const isMarked = /[@#]__PURE__/.test(file.code.slice(call.pos, call.getStart()));
  if (isMarked || WITHOUT_EFFECT.includes(file.ourExportIn(call.expression) ?? '')) return true;
  const callee = bare(call.expression);
  if (isMemberAccess(callee) && nameIn(callee) === 'child') {
    const parent = valueOf(callee.expression, file);
    return ts.isCallExpression(parent) && file.ourExportIn(parent.expression) === 'getLogger';
  }
  const isPlainClass = ts.isIdentifier(callee) && PLAIN_CLASS.test(callee.text) && !file.declarationOf(callee);
  return isPlainClass && (call.arguments ?? []).every((each) => isData(each, file));
}

/** Such as `globalThis` or `Mailer.prototype`. */
function isName(expression: ts.Node): boolean {
  const node = bare(expression);
  return ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && isName(node.expression));
}

export function hasNoEffect(expression: ts.Node, file: Source): boolean {
  const node = bare(expression);
  const check = (child: ts.Node) => hasNoEffect(child, file);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node) || originOf(node, file)?.source === PACKAGE)
    return true;
  if (ts.isIdentifier(node)) return Boolean(file.declarationOf(node)) || /^(?:undefined|NaN|Infinity)$/.test(node.text);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(check);
  if (ts.isObjectLiteralExpression(node)) return node.properties.every(check);
  if (ts.isShorthandPropertyAssignment(node)) return check(node.name);
  if (ts.isMethodDeclaration(node)) return nameIn(node.name) !== undefined;
  if (ts.isPropertyAssignment(node)) return nameIn(node.name) !== undefined && check(node.initializer);
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) {
    const value = valueOf(node.expression, file);
    if (ts.isSpreadElement(node)) return ts.isArrayLiteralExpression(value) && check(value);
    return ts.isObjectLiteralExpression(value) && check(value);
  }
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return isData(node, file);
  const registered = file.registeredIn(node);
  if (registered) return check(registered);
  const isSpiedOn = (each: ts.Node, at: number) =>
    at === 0 && file.ourExportIn(node.expression) === 'spy' && isName(each);
  return isHarmlessCall(node, file) && (node.arguments ?? []).every((each, at) => isSpiedOn(each, at) || check(each));
}
