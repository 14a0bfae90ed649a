import path from 'node:path';
import type { SourceMap } from 'magic-string';
import * as ts from 'typescript';
import { parse } from '../../discovery/parser/parse.js';
import { Cuts } from './cuts.js';
import { hasNoEffect } from './effects.js';
import { dropLeftovers } from './leftovers.js';
import { TEST_ONLY } from './our-exports.js';
import { sourceOf, type Source } from './source.js';
import { bare } from './syntax.js';

/** Hands a value on as the registration did: an anonymous function takes no name, and a method loses its object. */
const IDENTITY = '/* @__PURE__ */ ((f) => f)(';

function servesOnlyTests({ expression }: ts.ExpressionStatement, file: Source): boolean {
  const whole = bare(expression);
  const node = ts.isAwaitExpression(whole) ? bare(whole.expression) : whole;
  if (!ts.isCallExpression(node) || (node !== whole && file.ourExportIn(node.expression) !== 'mockModule'))
    return false;
  const isOurs = file.registeredIn(node) !== undefined || TEST_ONLY.includes(file.ourExportIn(node.expression) ?? '');
  return isOurs && hasNoEffect(node, file);
}

function keepOnlyFunction(call: ts.CallExpression, file: Source, cuts: Cuts): void {
  const fn = file.registeredIn(call);
  if (!fn || cuts.isDropped(call)) return;
  const value = bare(fn);
  const staysTheSame =
    ts.isIdentifier(value) || (ts.isFunctionExpression(value) && value.name) || file.registeredIn(value);
  // A line that starts with a parenthesis would continue the one above it.
  const statement = ts.findAncestor(call, ts.isExpressionStatement);
  const opensLine = statement?.pos === call.pos && 'statements' in statement.parent;
  cuts.forget(call.expression);
  cuts.text.overwrite(call.getStart(), fn.getStart(), (opensLine ? ';' : '') + (staysTheSame ? '(' : IDENTITY));
  cuts.text.overwrite(fn.end, call.end, ')');
}

function dropDecorators(method: ts.MethodDeclaration, file: Source, cuts: Cuts): void {
  for (const [index, node] of (method.modifiers ?? []).entries()) {
    if (ts.isDecorator(node) && file.isFactory(node.expression) && !cuts.isDropped(node)) {
      cuts.drop(node, index === 0 ? ';' : ' ');
    }
  }
}

/** Undefined if there is nothing to strip. `onRead` is told of each other file that the result depends on. */
export function stripTests(
  code: string,
  location: string,
  onRead: (file: string) => void,
): { code: string; map: SourceMap } | { error: string } | undefined {
  const parsed = parse(code, path.extname(location));
  if (parsed.syntaxError) return { error: `line ${parsed.syntaxError.line}: ${parsed.syntaxError.message}` };
  const file = sourceOf(parsed, code, location, onRead);
  const cuts = new Cuts(code);

  for (const node of file.nodes) {
    if (ts.isExpressionStatement(node) && servesOnlyTests(node, file) && !cuts.isDropped(node)) cuts.drop(node);
    else if (ts.isCallExpression(node)) keepOnlyFunction(node, file, cuts);
    else if (ts.isMethodDeclaration(node)) dropDecorators(node, file, cuts);
  }
  if (!cuts.text.hasChanged()) return undefined;

  dropLeftovers(file, cuts);
  const map = cuts.text.generateMap({ source: location, includeContent: true, hires: 'boundary' });
  return { code: cuts.text.toString(), map };
}
