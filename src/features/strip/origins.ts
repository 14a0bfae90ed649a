// Tells this package's exports from anything else of the same name, through aliases and the project's re-exports.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ResolverFactory } from 'oxc-resolver';
import * as ts from 'typescript';
import { parse, type ParsedFile } from '../../discovery/parser/parse.js';
import { hasModifier, isAssignment, isMemberAccess, nameIn } from '../../discovery/parser/syntax.js';
import { PACKAGE } from './our-exports.js';
import { bare, constantIn, statementsOf } from './syntax.js';

/** A module, or with a name one of its exports. */
interface Origin {
  source: string;
  name?: string;
}

const moduleAt = (node: ts.Node | undefined): Origin | undefined =>
  node && ts.isStringLiteralLike(node) ? { source: node.text } : undefined;

const memberOf = (origin: Origin | undefined, name: string | undefined): Origin | undefined =>
  origin && origin.name === undefined && name !== undefined ? { ...origin, name } : undefined;

export function originOf(start: ts.Node | undefined, file: ParsedFile, seen: ts.Node[] = []): Origin | undefined {
  const node = start && bare(start);
  if (!node || seen.includes(node)) return undefined;
  const follow = (next: ts.Node | undefined) => originOf(next, file, [...seen, node]);

  if (ts.isIdentifier(node)) return follow(file.declarationOf(node));
  if (isMemberAccess(node)) return memberOf(follow(node.expression), nameIn(node));
  if (ts.isVariableDeclaration(node)) return follow(constantIn(node));
  if (ts.isBindingElement(node) && !node.initializer && !node.dotDotDotToken) {
    return memberOf(follow(node.parent.parent), nameIn(node.propertyName ?? node.name));
  }
  if (ts.isCallExpression(node))
    return node.expression.getText() === 'require' ? moduleAt(node.arguments[0]) : undefined;
  if (ts.isAwaitExpression(node) && ts.isCallExpression(node.expression)) {
    const { expression, arguments: args } = node.expression;
    return expression.kind === ts.SyntaxKind.ImportKeyword ? moduleAt(args[0]) : undefined;
  }
  if (ts.isImportEqualsDeclaration(node)) return follow(node.moduleReference);
  if (ts.isExternalModuleReference(node)) return moduleAt(node.expression);
  if (ts.isQualifiedName(node)) return memberOf(follow(node.left), node.right.text);

  const imported = moduleAt(ts.findAncestor(node, ts.isImportDeclaration)?.moduleSpecifier);
  if (ts.isImportSpecifier(node)) return memberOf(imported, (node.propertyName ?? node.name).text);
  return ts.isNamespaceImport(node) || imported?.source === PACKAGE ? imported : undefined;
}

const pathOf = (node: ts.Node): string => `${isMemberAccess(node) ? `${pathOf(node.expression)}.` : ''}${nameIn(node)}`;

/** Where a statement takes the export `name` from: a list that is empty if it does not export it. */
function exportedBy(statement: ts.Statement, name: string, file: ParsedFile): (Origin | undefined)[] {
  const isIt = (node: ts.NamedDeclaration) => node.name !== undefined && nameIn(node.name) === name;
  if (ts.isExportDeclaration(statement)) {
    const { exportClause, moduleSpecifier } = statement;
    const elements = exportClause && ts.isNamedExports(exportClause) ? exportClause.elements.filter(isIt) : [];
    return elements
      .map((each) => each.propertyName ?? each.name)
      .map((local) => (moduleSpecifier ? memberOf(moduleAt(moduleSpecifier), local.text) : originOf(local, file)));
  }
  if (ts.isVariableStatement(statement) || ts.isFunctionDeclaration(statement)) {
    const declared = ts.isVariableStatement(statement) ? [...statement.declarationList.declarations] : [statement];
    return declared
      .filter((each) => isIt(each) && hasModifier(each, ts.ModifierFlags.Export))
      .map((each) => originOf(each, file));
  }
  if (!ts.isExpressionStatement(statement) || !isAssignment(statement.expression)) return [];
  const { left, right } = statement.expression;
  const target = pathOf(left).replace(/^module\./, '');
  if (target === `exports.${name}`) return [originOf(right, file)];
  if (target !== 'exports') return [];
  if (!ts.isObjectLiteralExpression(right)) return [memberOf(originOf(right, file), name)];
  return right.properties.flatMap((each) => {
    if (ts.isSpreadAssignment(each)) return [memberOf(originOf(each.expression, file), name)];
    const value = ts.isPropertyAssignment(each)
      ? each.initializer
      : ts.isShorthandPropertyAssignment(each) && each.name;
    return isIt(each) ? [originOf(value || undefined, file)] : [];
  });
}

function resolve(source: string, importer: string): string | undefined {
  return new ResolverFactory({
    tsconfig: 'auto',
    conditionNames: ['import', 'require'],
    extensions: ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs'],
    extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
  }).resolveFileSync(importer, source).path;
}

/** Returns a test for whether a module's export is this package's export of the same name. */
export function ownershipTest(onRead: (file: string) => void): (origin: Required<Origin>, importer: string) => boolean {
  const known = new Map<string, boolean>();

  function isOurs({ source, name }: Required<Origin>, importer: string): boolean {
    if (source === PACKAGE) return true;
    const key = JSON.stringify([source, name, importer]);
    // It is false meanwhile, which ends a circle of re-exports.
    if (!known.has(key)) known.set(key, false).set(key, reExports(resolve(source, importer), name));
    return known.get(key) === true;
  }

  function reExports(location: string | undefined, name: string): boolean {
    if (location === undefined) return false;
    onRead(location);
    const file = parse(readFileSync(location, 'utf8'), path.extname(location));
    const leadsToUs = (origin: Origin | undefined) => origin?.name === name && isOurs({ ...origin, name }, location);
    const origins = statementsOf(file).flatMap((statement) => exportedBy(statement, name, file));
    if (origins.length > 0) return origins.every(leadsToUs);
    return statementsOf(file)
      .filter(ts.isExportDeclaration)
      .some(
        ({ exportClause, moduleSpecifier }) => !exportClause && leadsToUs(memberOf(moduleAt(moduleSpecifier), name)),
      );
  }

  return isOurs;
}
