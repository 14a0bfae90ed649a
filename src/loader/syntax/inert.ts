// Proves that a module's statements only make values, so that it may wait until it is used.
import type { AnyNode, Program } from 'acorn';

/** Operators run no code on these, and cannot throw. A BigInt can, as in `1n / 0n`. */
function isPlainPrimitive(node: AnyNode): boolean {
  if (node.type === 'Literal') return !node.regex && node.bigint === undefined;
  if (node.type === 'TemplateLiteral') return node.expressions.every(isPlainPrimitive);
  if (node.type === 'UnaryExpression') return isPlainPrimitive(node.argument);
  if (node.type !== 'BinaryExpression' || node.operator === 'in' || node.operator === 'instanceof') return false;
  return isPlainPrimitive(node.left) && isPlainPrimitive(node.right);
}

/**
 * Whether a module's own statements only make values: they call nothing, cannot throw, and read no import or global.
 * They then give the same whenever they run. Whatever is not listed here counts as doing something.
 */
export function isInert(program: Program): boolean {
  const ready = new Set<string>();
  for (const statement of program.body) {
    const node = ('declaration' in statement && statement.declaration) || statement;
    if (node.type === 'FunctionDeclaration' && node.id) ready.add(node.id.name);
  }

  function check(node: AnyNode | null | undefined): boolean {
    switch (node?.type) {
      case undefined:
      case 'EmptyStatement':
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'Literal':
        return true;
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        return check(node.declaration);
      case 'ExpressionStatement':
        return node.expression.type === 'Literal';
      case 'Identifier':
        return ready.has(node.name);
      case 'VariableDeclaration':
        return (
          !node.kind.endsWith('using') &&
          node.declarations.every(({ id, init }) => id.type === 'Identifier' && check(init) && ready.add(id.name))
        );
      case 'ArrayExpression':
        return node.elements.every(check);
      case 'ObjectExpression':
        return node.properties.every(check);
      case 'Property':
      case 'MethodDefinition':
        return !node.computed && check(node.value);
      case 'PropertyDefinition':
        return !node.computed && (!node.static || check(node.value));
      case 'ClassDeclaration':
      case 'ClassExpression': {
        // Within the class, its name is the class and hides a variable of that name.
        if (node.superClass || (node.id && ready.has(node.id.name)) || !node.body.body.every(check)) return false;
        if (node.type === 'ClassDeclaration' && node.id) ready.add(node.id.name);
        return true;
      }
      default:
        return node !== null && node !== undefined && isPlainPrimitive(node);
    }
  }

  return program.body.every(check);
}
