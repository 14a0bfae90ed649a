// Tells this package's registerUnittest from anything else of that name, and finds where a file uses it.
import * as ts from 'typescript';
import { REGISTER } from '../found-test.js';
import type { ParsedFile } from './parse.js';
import { isAssignment, isMemberAccess, nameIn, unwrap, withWrappers } from './syntax.js';

export type Mention =
  /** An expression whose value is registerUnittest. */
  | { kind: 'value'; node: ts.Node }
  /** A declaration that gives it a local name, or `export { registerUnittest } from`. */
  | { kind: 'binding'; node: ts.NamedDeclaration }
  | { kind: 'undeclared'; node: ts.Node };

/** `require(...)` or `import(...)` of any module, since any may re-export it, or some other loader's call for ours. */
function isLoad(node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false;
  const [first] = node.arguments;
  if (node.expression.kind === ts.SyntaxKind.ImportKeyword || nameIn(node.expression) === 'require') return true;
  return first !== undefined && (ts.isStringLiteralLike(first) ? first.text === 'difflogtest' : isLoad(first));
}

/** The `import(...)` in `import(...).then((parameter) => ...)`. */
function promiseBehind(parameter: ts.ParameterDeclaration): ts.Node | undefined {
  const call = parameter.parent.parent;
  if (!ts.isCallExpression(call) || !isMemberAccess(call.expression)) return undefined;
  return nameIn(call.expression) === 'then' ? call.expression.expression : undefined;
}

/** Returns a test for whether an expression or a declaration stands for a module or a part of one. */
function moduleTest(file: ParsedFile): (node: ts.Node) => boolean {
  let assignments: ts.AssignmentExpression<ts.EqualsToken>[] | undefined;

  function sourcesOf(node: ts.Node): (ts.Node | undefined)[] {
    if (ts.isIdentifier(node)) return [file.declarationOf(node)];
    if (ts.isAwaitExpression(node) || isMemberAccess(node)) return [node.expression];
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
    if (ts.isBinaryExpression(node)) return [node.left, node.right];
    if (ts.isBindingElement(node)) return [node.parent.parent];
    if (ts.isParameter(node)) return [promiseBehind(node)];
    if (!ts.isVariableDeclaration(node)) return [];
    assignments ??= file.nodes.filter(isAssignment);
    const later = assignments.filter(({ left }) => ts.isIdentifier(left) && file.declarationOf(left) === node);
    return [node.initializer, ...later.map(({ right }) => right)];
  }

  return (start) => {
    const reached = new Set([unwrap(start)]);
    for (const node of reached) {
      const isImport =
        ts.isImportClause(node) ||
        ts.isNamespaceImport(node) ||
        ts.isImportSpecifier(node) ||
        ts.isImportEqualsDeclaration(node);
      if (isImport || isLoad(node)) return true;
      for (const source of sourcesOf(node)) if (source) reached.add(unwrap(source));
    }
    return false;
  };
}

function directMention(node: ts.Node, isModule: (node: ts.Node) => boolean): Mention | undefined {
  if (ts.isImportSpecifier(node) || (ts.isExportSpecifier(node) && node.parent.parent.moduleSpecifier)) {
    return (node.propertyName ?? node.name).text === REGISTER ? { kind: 'binding', node } : undefined;
  }
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
    return nameIn(node.propertyName ?? node.name) === REGISTER && isModule(node)
      ? { kind: 'binding', node }
      : undefined;
  }
  if (ts.isImportEqualsDeclaration(node) && ts.isQualifiedName(node.moduleReference)) {
    const { left, right } = node.moduleReference;
    return right.text === REGISTER && isModule(left) ? { kind: 'binding', node } : undefined;
  }
  if (isAssignment(node) && ts.isObjectLiteralExpression(node.left)) {
    const takesIt = node.left.properties.some(({ name }) => name && nameIn(name) === REGISTER);
    return takesIt && isModule(node.right) ? { kind: 'value', node } : undefined;
  }
  if (!isMemberAccess(node) || nameIn(node) !== REGISTER || !isModule(node.expression)) return undefined;
  const { parent } = withWrappers(node);
  return ts.isVariableDeclaration(parent) ? { kind: 'binding', node: parent } : { kind: 'value', node };
}

/** Whether an identifier reads a variable, rather than declaring one or naming a property or a label. */
export function isReference(node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) {
    return !parent.parent.parent.moduleSpecifier && node === (parent.propertyName ?? parent.name);
  }
  const { name, propertyName, label } = parent as { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
  return node !== name && node !== propertyName && node !== label && !ts.isQualifiedName(parent);
}

/** All that lies around these nodes, parents first. */
function ancestorsOf(nodes: ts.Node[] = []): ts.Node[] {
  const found = new Set<ts.Node>();
  for (const node of nodes) {
    const chain: ts.Node[] = [];
    for (let at = node.parent; !ts.isSourceFile(at) && !found.has(at); at = at.parent) chain.push(at);
    for (const each of chain.reverse()) found.add(each);
  }
  return [...found];
}

/** In order of position. */
export function findMentions(file: ParsedFile): Mention[] {
  const { words } = file;
  const isModule = moduleTest(file);
  const mentions = ancestorsOf(words.get(REGISTER)).flatMap((node) => directMention(node, isModule) ?? []);
  const bindings = mentions.filter((mention) => mention.kind === 'binding').map(({ node }) => node);
  const names = new Set([REGISTER, ...bindings.flatMap(({ name }) => (name && nameIn(name)) ?? [])]);

  for (const node of [...names].flatMap((name) => words.get(name) ?? [])) {
    if (!ts.isIdentifier(node) || !isReference(node)) continue;
    const declaration = file.declarationOf(node);
    if (declaration && bindings.includes(declaration)) mentions.push({ kind: 'value', node });
    else if (!declaration && node.text === REGISTER) mentions.push({ kind: 'undeclared', node });
  }
  return mentions.sort((a, b) => a.node.pos - b.node.pos);
}
