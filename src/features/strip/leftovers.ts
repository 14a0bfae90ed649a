// Drops the top-level declarations and imports that nothing uses once the registrations are gone.
import { isBuiltin } from 'node:module';
import * as ts from 'typescript';
import { hasModifier, nameIn } from '../../discovery/parser/syntax.js';
import type { Cuts } from './cuts.js';
import { hasNoEffect } from './effects.js';
import { originOf } from './origins.js';
import { PACKAGE } from './our-exports.js';
import type { Source } from './source.js';
import { bare, isWithin, statementsOf, useFinder } from './syntax.js';

type UsesOf = ReturnType<typeof useFinder>;
type Candidate = ts.VariableDeclaration | ts.FunctionDeclaration | ts.ImportEqualsDeclaration;

/** The names that compiled JSX may call, though the source does not show it. */
function namesBehindJsx({ nodes, code }: Source): (string | undefined)[] {
  if (!nodes.some((node) => ts.isJsxOpeningLikeElement(node) || ts.isJsxFragment(node))) return [];
  return ['React', 'h', 'Fragment', ...Array.from(code.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g), ([, name]) => name)];
}

function candidatesIn(node: ts.Statement): readonly Candidate[] {
  if (ts.isImportEqualsDeclaration(node) || (ts.isFunctionDeclaration(node) && node.body)) return [node];
  const isVariable = ts.isVariableStatement(node) && !(node.declarationList.flags & ts.NodeFlags.Using);
  return isVariable ? node.declarationList.declarations : [];
}

const bindingsOf = (node: Candidate): readonly ts.NamedDeclaration[] =>
  node.name && ts.isObjectBindingPattern(node.name) ? node.name.elements : [node];

/** Whether a declaration does nothing but give its names a value. */
function onlyDeclares(node: Candidate, file: Source): boolean {
  if (ts.isFunctionDeclaration(node)) return true;
  if (ts.isVariableDeclaration(node) && ts.isIdentifier(node.name)) {
    return !node.initializer || hasNoEffect(node.initializer, file);
  }
  const isOurs = (each: ts.NamedDeclaration) =>
    each.name !== undefined && ts.isIdentifier(each.name) && originOf(each, file)?.source === PACKAGE;
  return bindingsOf(node).every(isOurs);
}

function dropDeclarations(file: Source, usesOf: UsesOf, cuts: Cuts): void {
  const implicit = namesBehindJsx(file);
  const candidates = statementsOf(file)
    .flatMap(candidatesIn)
    .filter(
      (node) => !hasModifier(node, ts.ModifierFlags.Export) && !(node.name && implicit.includes(nameIn(node.name))),
    )
    .map((node) => ({
      node,
      uses: bindingsOf(node)
        .flatMap(usesOf)
        .filter((use) => !isWithin(use, node)),
    }));

  function isLeftOver({ node, uses }: (typeof candidates)[number]): boolean {
    if (cuts.isDropped(node) || !uses.every((use) => cuts.isDropped(use))) return false;
    const isTest = ts.isVariableDeclaration(node) && node.initializer && file.registeredIn(bare(node.initializer));
    return (uses.length > 0 || Boolean(isTest)) && onlyDeclares(node, file);
  }

  for (let found; (found = candidates.filter(isLeftOver)).length > 0;) {
    for (const { node } of found) {
      if (ts.isVariableDeclaration(node)) cuts.forget(node);
      else cuts.drop(node);
    }
  }
  for (const node of statementsOf(file).filter(ts.isVariableStatement)) {
    cuts.closeUp(node, node.declarationList.declarations);
  }
}

function trimImport(node: ts.ImportDeclaration, file: Source, usesOf: UsesOf, cuts: Cuts): void {
  const { importClause, moduleSpecifier } = node;
  const source = nameIn(moduleSpecifier) ?? '';
  const bindings = importClause?.namedBindings;
  const named = bindings && ts.isNamedImports(bindings) ? bindings.elements : [];
  const whole = [importClause, bindings && ts.isNamespaceImport(bindings) ? bindings : undefined];
  const uses = [...named, ...whole].flatMap((each) => (each ? usesOf(each) : []));
  const isLive = (use: ts.Node) => !cuts.isDropped(use);
  if (source !== PACKAGE && uses.every(isLive)) return;

  if (uses.some(isLive)) {
    if (source !== PACKAGE || !named.flatMap(usesOf).some(isLive)) return;
    for (const each of named) if (usesOf(each).length > 0 && !usesOf(each).some(isLive)) cuts.forget(each);
    cuts.closeUp(node, named);
  } else if (source === PACKAGE || isBuiltin(source) || source.endsWith('.json')) {
    cuts.drop(node);
  } else {
    // Loading the module may matter, and TypeScript erases an import whose names are unused. The bundler shakes it.
    cuts.text.appendRight(node.getStart(), `import ${file.code.slice(moduleSpecifier.getStart(), node.end)};`);
  }
}

export function dropLeftovers(file: Source, cuts: Cuts): void {
  // Code in a string can use any name.
  if (file.nodes.some((node) => ts.isIdentifier(node) && node.text === 'eval' && ts.isCallExpression(node.parent)))
    return;
  const usesOf = useFinder(file);
  dropDeclarations(file, usesOf, cuts);
  for (const node of statementsOf(file).filter(ts.isImportDeclaration)) trimImport(node, file, usesOf, cuts);
}
