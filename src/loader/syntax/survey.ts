// One walk over a module's syntax tree, which finds all that linking has to know of its code.
import type { AnyNode, Identifier, Pattern, Program } from 'acorn';

interface Scope {
  parent?: Scope;
  names?: Set<string>;
  holdsVars: boolean;
  /** Its code may run after the module's top level has ended. */
  isDeferred: boolean;
}

/** A use of a variable of the module's top level. */
export interface Reference {
  node: Identifier;
  parent: AnyNode;
  isWrite: boolean;
  /** It stands for key and value, as in `{ name }`. */
  isShorthand: boolean;
  scope: Scope;
}

export interface Survey {
  references: Reference[];
  /** Each `import()` and `import.meta`. */
  loaderUses: AnyNode[];
  /** The names that functions and classes get. */
  functionNames: string[];
  /** Where a statement starts after one that has no semicolon. */
  openStarts: Set<number>;
  hasAwait: boolean;
  hasEval: boolean;
}

export const isFunctionOrClass = ({ type }: AnyNode): boolean =>
  type === 'FunctionExpression' || type === 'ArrowFunctionExpression' || type === 'ClassExpression';

export function namesIn(pattern: Pattern | null): string[] {
  if (pattern?.type === 'Identifier') return [pattern.name];
  if (pattern?.type === 'AssignmentPattern') return namesIn(pattern.left);
  if (pattern?.type === 'RestElement') return namesIn(pattern.argument);
  if (pattern?.type === 'ArrayPattern') return pattern.elements.flatMap(namesIn);
  if (pattern?.type !== 'ObjectPattern') return [];
  return pattern.properties.flatMap((each) => namesIn(each.type === 'Property' ? each.value : each));
}

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';
const within = (parent: Scope, own?: Partial<Scope>): Scope => ({
  parent,
  holdsVars: false,
  isDeferred: parent.isDeferred,
  ...own,
});

function isShadowed({ node, scope }: Reference): boolean {
  for (let at = scope; at.parent; at = at.parent) if (at.names?.has(node.name)) return true;
  return false;
}

/** Only references to the `watched` names are collected. */
export function survey(program: Program, code: string, watched: Set<string>): Survey {
  const found: Survey = {
    references: [],
    loaderUses: [],
    functionNames: [],
    openStarts: new Set(),
    hasAwait: false,
    hasEval: false,
  };
  const shorthands = new Set<number>();

  function declare(name: string, scope: Scope): void {
    if (watched.has(name)) (scope.names ??= new Set()).add(name);
  }

  function refer(node: Identifier, parent: AnyNode, scope: Scope, isWrite: boolean): void {
    if (node.name === 'eval') found.hasEval = true;
    if (watched.has(node.name))
      found.references.push({ node, parent, scope, isWrite, isShorthand: shorthands.has(node.start) });
  }

  function noteName(target: AnyNode, value: AnyNode | null | undefined): void {
    if (target.type === 'Identifier' && value && isFunctionOrClass(value)) found.functionNames.push(target.name);
  }

  /** A pattern declares its names in `home`, and without one assigns to them. */
  function bind(node: AnyNode | null | undefined, parent: AnyNode, scope: Scope, home?: Scope): void {
    if (!node) return;
    switch (node.type) {
      case 'Identifier':
        return home ? declare(node.name, home) : refer(node, parent, scope, true);
      case 'ArrayPattern':
        return node.elements.forEach((each) => bind(each, node, scope, home));
      case 'ObjectPattern':
        return node.properties.forEach((each) => bind(each, node, scope, home));
      case 'Property':
        if (node.computed) visit(node.key, node, scope);
        if (node.shorthand) shorthands.add(node.start);
        return bind(node.value, node, scope, home);
      case 'RestElement':
        return bind(node.argument, node, scope, home);
      case 'AssignmentPattern':
        noteName(node.left, node.right);
        bind(node.left, node, scope, home);
        return visit(node.right, node, scope);
      default:
        return visit(node, parent, scope);
    }
  }

  function statements(list: AnyNode[], parent: AnyNode, scope: Scope): void {
    let previous: AnyNode | undefined;
    for (const node of list) {
      if (previous && code[previous.end - 1] !== ';') found.openStarts.add(node.start);
      visit((previous = node), parent, scope);
    }
  }

  function children(node: AnyNode, scope: Scope): void {
    for (const value of Object.values(node) as unknown[]) {
      if (Array.isArray(value)) for (const each of value as (AnyNode | null)[]) visit(each, node, scope);
      else if (isNode(value)) visit(value, node, scope);
    }
  }

  function visit(node: AnyNode | null | undefined, parent: AnyNode, scope: Scope): void {
    if (!node) return;
    switch (node.type) {
      case 'Literal':
      case 'TemplateElement':
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
      case 'BreakStatement':
      case 'ContinueStatement':
        return;
      case 'Identifier':
        return refer(node, parent, scope, false);
      case 'ExportNamedDeclaration':
        return visit(node.declaration, node, scope);
      // The most common kinds, which `children` would only take longer over.
      case 'ExpressionStatement':
        return visit(node.expression, node, scope);
      case 'ReturnStatement':
        return visit(node.argument, node, scope);
      case 'CallExpression':
        visit(node.callee, node, scope);
        for (const each of node.arguments) visit(each, node, scope);
        return;
      case 'BinaryExpression':
      case 'LogicalExpression':
        visit(node.left, node, scope);
        return visit(node.right, node, scope);
      case 'ObjectExpression':
        for (const each of node.properties) visit(each, node, scope);
        return;
      case 'TemplateLiteral':
        for (const each of node.expressions) visit(each, node, scope);
        return;
      case 'LabeledStatement':
        return visit(node.body, node, scope);
      case 'MemberExpression':
        visit(node.object, node, scope);
        return node.computed ? visit(node.property, node, scope) : undefined;
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        if (node.computed) visit(node.key, node, scope);
        if (node.type === 'Property' && node.shorthand) shorthands.add(node.start);
        return visit(node.value, node, node.type === 'Property' ? scope : within(scope, { isDeferred: true }));
      case 'MetaProperty':
        if (node.meta.name === 'import') found.loaderUses.push(node);
        return;
      case 'ImportExpression':
        found.loaderUses.push(node);
        return children(node, scope);
      case 'AwaitExpression':
        found.hasAwait ||= !scope.isDeferred;
        return children(node, scope);
      case 'AssignmentExpression':
        noteName(node.left, node.right);
        bind(node.left, node, scope);
        return visit(node.right, node, scope);
      case 'UpdateExpression':
        return bind(node.argument, node, scope);
      case 'VariableDeclaration': {
        let home = scope;
        while (node.kind === 'var' && !home.holdsVars && home.parent) home = home.parent;
        found.hasAwait ||= node.kind === 'await using' && !scope.isDeferred;
        for (const declarator of node.declarations) {
          noteName(declarator.id, declarator.init);
          bind(declarator.id, declarator, scope, home);
          visit(declarator.init, declarator, scope);
        }
        return;
      }
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression': {
        const inner = within(scope, { isDeferred: true });
        if (node.id) {
          found.functionNames.push(node.id.name);
          declare(node.id.name, node.type === 'FunctionDeclaration' ? scope : inner);
        }
        for (const parameter of node.params) bind(parameter, node, inner, inner);
        return visit(node.body, node, within(inner, { holdsVars: true }));
      }
      case 'ClassDeclaration':
      case 'ClassExpression': {
        const inner = within(scope);
        if (node.id) {
          found.functionNames.push(node.id.name);
          declare(node.id.name, node.type === 'ClassDeclaration' ? scope : inner);
        }
        visit(node.superClass, node, inner);
        return visit(node.body, node, inner);
      }
      case 'BlockStatement':
      case 'StaticBlock':
        return statements(node.body, node, within(scope, { holdsVars: node.type === 'StaticBlock' }));
      case 'SwitchStatement': {
        visit(node.discriminant, node, scope);
        const inner = within(scope);
        for (const each of node.cases) {
          visit(each.test, each, inner);
          statements(each.consequent, each, inner);
        }
        return;
      }
      case 'CatchClause': {
        const inner = within(scope);
        bind(node.param, node, inner, inner);
        return visit(node.body, node, inner);
      }
      case 'ForStatement':
        return children(node, within(scope));
      case 'ForInStatement':
      case 'ForOfStatement': {
        found.hasAwait ||= node.type === 'ForOfStatement' && node.await && !scope.isDeferred;
        const inner = within(scope);
        bind(node.left, node, inner);
        visit(node.right, node, inner);
        return visit(node.body, node, inner);
      }
      default:
        return children(node, scope);
    }
  }

  statements(program.body, program, { holdsVars: true, isDeferred: false });
  // A declaration may stand after a use, so this has to wait for the end of the walk.
  return { ...found, references: found.references.filter((reference) => !isShadowed(reference)) };
}
