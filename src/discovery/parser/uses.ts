// Sorts each mention of registerUnittest into a registration, something harmless, or something that cannot be followed.
import * as ts from 'typescript';
import { REGISTER } from '../found-test.js';
import type { Mention } from './mentions.js';
import { holderOf } from './names.js';
import { callOf, hasModifier, isAssignment, nameIn, withWrappers } from './syntax.js';

/** `factory` is the `registerUnittest(...)` call. */
export type FunctionUse = { form: 'function'; factory: ts.CallExpression; call: ts.CallExpression };
export type MethodUse = {
  form: 'method';
  factory: ts.CallExpression;
  decorator: ts.Decorator;
  member: ts.MethodDeclaration;
  owner: ts.ClassLikeDeclaration;
  method: string;
  isStatic: boolean;
};
type Use = FunctionUse | MethodUse | { form: 'problem'; node: ts.Node; message: string };

const MESSAGES = {
  undeclared: `registerUnittest is not imported here. Add: import { registerUnittest } from 'difflogtest';`,
  renamed:
    'registerUnittest is exported under another name, so the tests that use it cannot be found. Export it as registerUnittest.',
  alias:
    'registerUnittest is stored or passed on here, so the tests made with it cannot be found. Call it directly; to shorten it, rename it in the import.',
  factory:
    'The result of registerUnittest(...) is not applied to a function here. Write registerUnittest({ logger })(fn) in one expression; to share options, keep the options in a variable.',
  bareDecorator: 'The decorator is not called. Write @registerUnittest({ logger }).',
  notAMethod:
    '@registerUnittest(...) works on the methods of a class only. For anything else write: const name = registerUnittest({ logger })(fn).',
  computedMethod: 'The name of this method is computed, so it cannot be found. Give the method a plain name.',
  function:
    'This test is registered inside a function, where it cannot be found without running the file. Call registerUnittest at the top level, once for each test; a shared function can build the argument.',
  instance:
    'This test is registered in an instance property, so only when the class is constructed. Make the property static, or decorate a method.',
  loop: 'This test is registered in a loop, where it cannot be found without running the file. Register it once at the top level, with a setting such as { cases: list }.',
  condition:
    'This test is registered under a condition or in a try statement, so it may not exist when the file runs. Register it at the top level, and use the skip setting to leave it out.',
};
type Cause = keyof typeof MESSAGES;

function isShortCircuited(node: ts.Node, parent: ts.Node): boolean {
  if (ts.isCallChain(parent)) return node !== parent.expression;
  if (!ts.isBinaryExpression(parent) || node !== parent.right) return false;
  return /^(?:&&|\|\||\?\?)=?$/.test(parent.operatorToken.getText());
}

/** Why a node is not evaluated exactly once when its file is imported, if it is not. */
function obstacleAround(start: ts.Node): Cause | undefined {
  for (let node = start; !ts.isSourceFile(node); node = node.parent) {
    const { parent } = node;
    if (ts.isFunctionLike(parent)) return 'function';
    if (ts.isPropertyDeclaration(parent) && !hasModifier(parent, ts.ModifierFlags.Static)) return 'instance';
    if (ts.isIterationStatement(parent, false)) return 'loop';
    const branches =
      ts.isIfStatement(parent) ||
      ts.isConditionalExpression(parent) ||
      ts.isCaseBlock(parent) ||
      ts.isTryStatement(parent) ||
      ts.isBindingElement(parent);
    if (branches || isShortCircuited(node, parent)) return 'condition';
  }
  return undefined;
}

function decoratorUse(factory: ts.CallExpression, decorator: ts.Decorator): MethodUse | Cause {
  const member = decorator.parent;
  if (!ts.isMethodDeclaration(member) || !member.body || !ts.isClassLike(member.parent)) return 'notAMethod';
  const owner = member.parent;
  const method = nameIn(member.name);
  if (method === undefined) return 'computedMethod';
  const isStatic = hasModifier(member, ts.ModifierFlags.Static);
  return obstacleAround(owner) ?? { form: 'method', factory, decorator, member, owner, method, isStatic };
}

/** A mention that is not called is harmless only if it is tested for, or handed on under the same name. */
function uncalledUse(node: ts.Node): Cause | undefined {
  const { parent } = withWrappers(node);
  if (ts.isTypeOfExpression(parent)) return undefined;
  if (ts.isDecorator(parent)) return 'bareDecorator';
  const holder = holderOf(node);
  if (!holder) return 'alias';
  if (ts.isExportSpecifier(holder.node) || ts.isExportAssignment(holder.node)) {
    return holder.name === REGISTER ? undefined : 'renamed';
  }
  const receiver = ts.isObjectLiteralElement(holder.node) ? withWrappers(holder.node.parent).parent : holder.node;
  const isExport = isAssignment(receiver) && /^(?:module\.)?exports\b/.test(receiver.left.getText());
  if (isExport) return holder.name === REGISTER ? undefined : 'renamed';
  const isExportedVariable = ts.isVariableDeclaration(holder.node) && hasModifier(holder.node, ts.ModifierFlags.Export);
  if (isExportedVariable) return holder.name === REGISTER ? undefined : 'renamed';
  return 'alias';
}

function classify(mention: Mention): FunctionUse | MethodUse | Cause | undefined {
  if (mention.kind === 'binding') {
    const { node } = mention;
    const isExported = ts.isExportSpecifier(node) || hasModifier(node, ts.ModifierFlags.Export);
    return isExported && node.name && nameIn(node.name) !== REGISTER ? 'renamed' : undefined;
  }
  const factory = callOf(mention.node);
  if (mention.kind === 'undeclared') return factory && 'undeclared';
  if (!factory) return uncalledUse(mention.node);
  const { parent } = withWrappers(factory);
  if (ts.isDecorator(parent)) return decoratorUse(factory, parent);
  const call = callOf(factory);
  return obstacleAround(call ?? factory) ?? (call?.arguments.length ? { form: 'function', factory, call } : 'factory');
}

export function useOf(mention: Mention): Use | undefined {
  const use = classify(mention);
  return typeof use === 'string' ? { form: 'problem', node: mention.node, message: MESSAGES[use] } : use;
}
