// Recording may not call a constructor to see whether it throws without arguments, so its code has to show that.
import type { AnyNode } from 'acorn';

type Part = AnyNode | null | undefined;

/** Whether evaluating it cannot throw, with the names in `objects` holding objects and any other undefined. */
function isHarmless(node: Part, objects: Set<string>): boolean {
  const all = (...parts: Part[]) => parts.every((part) => isHarmless(part, objects));
  if (!node) return true;
  switch (node.type) {
    case 'Identifier':
    case 'Literal':
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return true;
    case 'ArrayExpression':
      return all(...node.elements);
    case 'ObjectExpression':
      return all(...node.properties);
    case 'Property':
      return !node.computed && all(node.value);
    case 'TemplateLiteral':
      return all(...node.expressions);
    case 'UnaryExpression':
      return all(node.argument);
    case 'LogicalExpression':
      return all(node.left, node.right);
    case 'ConditionalExpression':
      return all(node.test, node.consequent, node.alternate);
    case 'ChainExpression':
      return all(node.expression);
    case 'MemberExpression':
      if (node.computed) return false;
      return node.optional ? all(node.object) : node.object.type === 'Identifier' && objects.has(node.object.name);
    case 'NewExpression':
      return node.callee.type === 'Identifier' && /^(?:Map|Set)$/.test(node.callee.name) && !node.arguments.length;
    default:
      return false;
  }
}

/** Whether a constructor with these parameters, which only gives fields these values, works without arguments. */
export function worksWithoutArguments(parameters: AnyNode[], values: AnyNode[]): boolean {
  const objects = new Set<string>();
  const isOptional = (node: AnyNode): boolean => {
    if (node.type === 'RestElement') return node.argument.type === 'Identifier';
    if (node.type !== 'AssignmentPattern') return node.type === 'Identifier';
    const { left, right } = node;
    if (!isHarmless(right, objects)) return false;
    if (right.type !== 'ObjectExpression') return left.type === 'Identifier';
    if (left.type === 'Identifier') objects.add(left.name);
    return left.type === 'ObjectPattern'
      ? left.properties.every((part) => isOptional(part.type === 'Property' ? part.value : part))
      : left.type === 'Identifier';
  };
  return parameters.every(isOptional) && values.every((value) => isHarmless(value, objects));
}
