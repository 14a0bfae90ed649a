// What a class's code says of its fields.
import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import { worksWithoutArguments } from './plain-constructor.js';

export interface Outline {
  /** With methods, accessors and static members. */
  hasPrivateMembers: boolean;
  /** Undefined if it declares no constructor. */
  takesArguments?: boolean;
  /** Whether its own code shows that it does not throw when it is given no arguments. */
  isPlain?: boolean;
  /** By name, with any `#`, what the declaration or a plain statement of the constructor gives a field. */
  starts: Map<string, { node: Acorn.AnyNode; text: string }>;
  /** The `#private` fields that any other code of the class assigns to. */
  assigned: Set<string>;
}

const outlines = new WeakMap<object, Outline>();

export function* nodesIn(value: unknown): Generator<Acorn.AnyNode> {
  if (typeof value !== 'object' || value === null) return;
  if ('type' in value) yield value as Acorn.AnyNode;
  for (const child of Object.values(value)) yield* nodesIn(child);
}

function nameOf(key: Acorn.AnyNode, isComputed: boolean): string | undefined {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

function parse(source: string): Acorn.Expression | undefined {
  const { parseExpressionAt } = createRequire(import.meta.filename)('#lib/acorn') as typeof Acorn;
  try {
    return parseExpressionAt(source, 0, {
      ecmaVersion: 'latest',
      allowImportExportEverywhere: true,
      allowSuperOutsideMethod: true,
      checkPrivateFields: false,
    });
  } catch {
    // A native or bound function has no code to read.
    return undefined;
  }
}

function targetOf(node: Acorn.AnyNode): Acorn.AnyNode | undefined {
  if (node.type === 'UpdateExpression') return node.argument;
  return /^(?:AssignmentExpression|For(?:In|Of)Statement)$/.test(node.type) && 'left' in node ? node.left : undefined;
}

function read(source: string): Outline {
  const tree = parse(source);
  const members = tree?.type === 'ClassExpression' ? tree.body.body : [];
  let make = tree?.type === 'FunctionExpression' ? tree : undefined;
  const outline: Outline = { hasPrivateMembers: false, starts: new Map(), assigned: new Set() };
  const start = (name: string | undefined, node: Acorn.AnyNode) =>
    name !== undefined && outline.starts.set(name, { node, text: source.slice(node.start, node.end) });
  for (const member of members) {
    if (member.type === 'StaticBlock') continue;
    outline.hasPrivateMembers ||= member.key.type === 'PrivateIdentifier';
    if (member.type === 'PropertyDefinition' && member.value) start(nameOf(member.key, member.computed), member.value);
    if (member.type === 'MethodDefinition' && member.kind === 'constructor') make = member.value;
  }
  const starting = new Set<Acorn.AnyNode>();
  for (const statement of make?.body.body ?? []) {
    const step = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    if (step?.type !== 'AssignmentExpression' || step.operator !== '=') continue;
    if (step.left.type !== 'MemberExpression' || step.left.object.type !== 'ThisExpression') continue;
    start(nameOf(step.left.property, step.left.computed), step.right);
    starting.add(step);
  }
  for (const node of outline.hasPrivateMembers ? nodesIn(tree) : []) {
    for (const part of starting.has(node) ? [] : nodesIn(targetOf(node)))
      if (part.type === 'PrivateIdentifier') outline.assigned.add(`#${part.name}`);
  }
  const usesArguments = [...nodesIn(make)].some((node) => node.type === 'Identifier' && node.name === 'arguments');
  const onlyStarts = starting.size === (make?.body.body.length ?? 0);
  const values = [...starting].flatMap((step) => ('right' in step ? step.right : []));
  const fields = members.flatMap(
    (member) => (member.type === 'PropertyDefinition' && !member.static && member.value) || [],
  );
  const hasSetter = members.some((member) => member.type === 'MethodDefinition' && member.kind === 'set');
  const isPlain = tree && onlyStarts && !hasSetter && worksWithoutArguments(make?.params ?? [], [...fields, ...values]);
  return { ...outline, isPlain, takesArguments: make && (make.params.length > 0 || usesArguments) };
}

export function outlineOf(type: object): Outline {
  if (!outlines.has(type)) outlines.set(type, read(Function.prototype.toString.call(type)));
  return outlines.get(type) as Outline;
}

/** Of a class or an instance's class, and then of its base classes. */
export function outlinesOf(object: object): Outline[] {
  const found: Outline[] = [];
  let type: unknown =
    typeof object === 'function' ? object : (Object.getPrototypeOf(object) as object | null)?.constructor;
  for (; typeof type === 'function' && type !== Function.prototype; type = Object.getPrototypeOf(type))
    found.push(outlineOf(type));
  return found;
}

export const takesArguments = (object: object): boolean =>
  outlinesOf(object).find((outline) => outline.takesArguments !== undefined)?.takesArguments ?? false;
