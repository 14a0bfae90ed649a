// What a value is called where it is written, and under which name its file exports it.
import * as ts from 'typescript';
import { hasModifier, isAssignment, isMemberAccess, nameIn, unwrap, withWrappers } from './syntax.js';

function isModuleExports(node: ts.Node): boolean {
  return isMemberAccess(node) && nameIn(node) === 'exports' && node.expression.getText() === 'module';
}

function isExportsObject(node: ts.Node): boolean {
  return isModuleExports(node) || (ts.isIdentifier(node) && node.text === 'exports');
}

/** The variable, property or default export that receives a value, and the node that says so. */
export function holderOf(value: ts.Node): { name: string | undefined; node: ts.Node } | undefined {
  const wrapped = withWrappers(value);
  const node = wrapped.parent;
  if (ts.isExportAssignment(node)) return { name: 'default', node };
  if (ts.isExportSpecifier(node) || ts.isShorthandPropertyAssignment(node)) return { name: node.name.text, node };
  if (isAssignment(node) && node.right === wrapped) {
    return { name: isModuleExports(node.left) ? 'default' : nameIn(unwrap(node.left)), node };
  }
  if (ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node)) {
    return { name: nameIn(node.name), node };
  }
  return undefined;
}

/** The `f` of `function f() {}`, `f` or `object.f`. */
export function ownNameOf(fn: ts.Node): string | undefined {
  const node = unwrap(fn);
  if (ts.isFunctionExpression(node)) return node.name?.text;
  return ts.isIdentifier(node) || isMemberAccess(node) ? nameIn(node) : undefined;
}

type Export = [name: string | undefined, value: ts.Node];

function membersOf(value: ts.Node): Export[] {
  const object = unwrap(value);
  if (!ts.isObjectLiteralExpression(object)) return [];
  return object.properties.flatMap((property): Export[] => {
    if (ts.isShorthandPropertyAssignment(property)) return [[property.name.text, property.name]];
    return ts.isPropertyAssignment(property) ? [[nameIn(property.name), property.initializer]] : [];
  });
}

function commonJsExports(node: ts.Node): Export[] {
  if (ts.isCallExpression(node) && node.expression.getText() === 'Object.assign') {
    const [target, ...sources] = node.arguments;
    return target && isExportsObject(target) ? sources.flatMap(membersOf) : [];
  }
  if (!isAssignment(node)) return [];
  const { left, right } = node;
  if (isAssignment(right)) return [...exportsTo(left, right.right), ...commonJsExports(right)];
  return exportsTo(left, right);
}

function exportsTo(target: ts.Node, value: ts.Node): Export[] {
  if (isModuleExports(target)) return [['module.exports', value], ...membersOf(value)];
  return isMemberAccess(target) && isExportsObject(target.expression) ? [[nameIn(target), value]] : [];
}

function exportsOf(statement: ts.Statement): Export[] {
  if (ts.isExpressionStatement(statement)) return commonJsExports(statement.expression);
  if (ts.isClassDeclaration(statement) && hasModifier(statement, ts.ModifierFlags.Export)) {
    return [[hasModifier(statement, ts.ModifierFlags.Default) ? 'default' : statement.name?.text, statement]];
  }
  if (ts.isExportAssignment(statement)) {
    const value = statement.expression;
    return statement.isExportEquals ? [['module.exports', value], ...membersOf(value)] : [['default', value]];
  }
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap((variable): Export[] =>
      variable.initializer && hasModifier(variable, ts.ModifierFlags.Export)
        ? [[nameIn(variable.name), variable.initializer]]
        : [],
    );
  }
  if (!ts.isExportDeclaration(statement) || statement.moduleSpecifier || statement.isTypeOnly) return [];
  const elements =
    statement.exportClause && ts.isNamedExports(statement.exportClause) && statement.exportClause.elements;
  return (elements || []).flatMap((element): Export[] =>
    element.isTypeOnly ? [] : [[element.name.text, element.propertyName ?? element.name]],
  );
}

/** `default` for a default export, and `module.exports` where the class is all that the file exports. */
export function exportNameOf(owner: ts.ClassLikeDeclaration): string | undefined {
  const source = owner.getSourceFile();
  const declaration = ts.isClassDeclaration(owner) ? owner : withWrappers(owner).parent;
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  const localName = statement.parent === source ? (declaration as ts.NamedDeclaration).name?.getText() : undefined;
  const isOwner = (value: ts.Node): boolean => value === owner || (ts.isIdentifier(value) && value.text === localName);
  return source.statements.flatMap(exportsOf).find(([name, value]) => name && isOwner(unwrap(value)))?.[0];
}
