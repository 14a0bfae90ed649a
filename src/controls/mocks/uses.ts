// Reads from a module's compiled code how it uses what it imports, and its own variables.
import type { AnyNode, Program } from 'acorn';
import { DYNAMIC_IMPORT, HEADER_END } from '../../loader/compiled.js';
import { parseModule } from '../../loader/syntax/parse.js';
import { survey } from '../../loader/syntax/survey.js';
import type { Unit } from '../../loader/units.js';
import { addTo } from '../../model/add-to.js';

export interface Use {
  specifier: string;
  /** It comes from `require` or `import()`, so the code holds the exports object itself. */
  isHeld: boolean;
  /** Undefined for the exports as a whole. */
  name?: string;
  /** `live` reads the export anew each time. The others happen once, as the module loads. */
  how: 'live' | 'taken' | 'copied' | 'called';
  /** What it calls: `make`, or `Repo.create`. */
  callee?: string;
  /** For one in a function: how it counts if another file calls one of `callers` as it loads. */
  ifCalled?: { how: Use['how']; callers: string[] };
  /** It is below the first `spy` or `mockModule` of the top level. */
  isAfterMock: boolean;
}

interface Tree {
  code: string;
  program: Program;
  parents: Map<AnyNode, AnyNode>;
  /** The specifier behind each variable that linking has made. */
  linked: Map<string, string>;
  /** By the name of what they call. */
  calls: Map<string, AnyNode[]>;
}

/** A function that the top level has taken off an object, as in `const { send } = mailer`. */
export interface Taken {
  /** The import that `path` starts at. Without one it starts at the global object. */
  specifier?: string;
  /** Leads to the object. */
  path: string[];
}

/** What compilers put around `require`. */
const INTEROP = /interop|^__import|^__toESM/i;
const known = new WeakMap<Unit, Use[]>();
const knownTaken = new WeakMap<Unit, Map<string, Taken[]>>();
const knownInside = new WeakMap<Unit, Map<string, boolean>>();

function treeOf({ text = '', imports }: Unit): Tree {
  const start = imports ? text.indexOf(HEADER_END) + HEADER_END.length : text.indexOf('{') + 1;
  const code = text.slice(start, text.lastIndexOf('\n'));
  const program = parseModule(code, false);
  const parents = new Map<AnyNode, AnyNode>();
  const nodes: AnyNode[] = [program];
  const calls = new Map<string, AnyNode[]>();
  for (const node of nodes) {
    if ('callee' in node && node.callee.type === 'Identifier') addTo(calls, node.callee.name, node);
    for (const child of Object.values(node).flat() as (AnyNode | null)[]) {
      if (typeof child?.type !== 'string') continue;
      parents.set(child, node);
      nodes.push(child);
    }
  }
  const bindings = text.slice(0, start).matchAll(/([\w$]+) = __dlt\[(\d+)\]/g);
  const linked = Array.from(bindings, ([, name = '', at]) => [name, imports?.[Number(at)]?.specifier ?? ''] as const);
  return { code, program, parents, calls, linked: new Map(linked) };
}

const referencesTo = ({ program, code }: Tree, names: Iterable<string>) =>
  survey(program, code, new Set(names)).references;

function nameOf(key: AnyNode, isComputed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

/** What the top level does with a value. */
function fateOf(node: AnyNode, tree: Tree): Use['how'] {
  const parent = tree.parents.get(node);
  if (parent?.type === 'SequenceExpression' || parent?.type === 'ChainExpression') return fateOf(parent, tree);
  if (parent?.type === 'MemberExpression') {
    if (nameOf(parent.property, parent.computed) === 'bind') return 'copied';
    return fateOf(parent, tree) === 'live' ? 'live' : 'called';
  }
  if (parent && 'callee' in parent && parent.callee === node) return 'called';
  const isSet = parent?.type === 'AssignmentExpression' && parent.left === node;
  if (isSet || (parent?.type === 'UnaryExpression' && parent.operator === 'typeof')) return 'live';
  return /^(?:Unary|Binary)Expression$|^IfStatement$|^TemplateLiteral$/.test(parent?.type ?? '') ? 'called' : 'copied';
}

/** The name that a function, a class or an object is declared with, assigned to, or exported under. */
function namesOf(node: AnyNode, tree: Tree): string[] {
  const parent = tree.parents.get(node);
  const own = 'id' in node && node.id?.type === 'Identifier' ? [node.id.name] : [];
  if (parent?.type === 'VariableDeclarator') return [...own, ...namesOf(parent, tree)];
  if (parent?.type === 'AssignmentExpression' && parent.left.type === 'MemberExpression') {
    const name = nameOf(parent.left.property, parent.left.computed) ?? 'default';
    return [...own, name === 'exports' ? 'default' : name];
  }
  const isStatic = parent?.type === 'MethodDefinition' && parent.static;
  if (parent?.type !== 'Property' && !isStatic) return own;
  const holder = ancestorsOf(parent, tree)[isStatic ? 1 : 0] as AnyNode;
  const key = nameOf(parent.key, parent.computed) ?? '';
  return [...own, ...namesOf(holder, tree).flatMap((name) => [`${name}.${key}`, ...(name === 'default' ? [key] : [])])];
}

/**
 * Whether the code is of the top level, or of a function or a constructor that the top level calls in this file.
 * If not, `callers` gets the names of the functions whose call would run it.
 */
function runsAtLoad(node: AnyNode, tree: Tree, callers: string[] = [], seen = new Set<AnyNode>()): boolean {
  const ancestors = ancestorsOf(node, tree);
  const at = ancestors.findIndex(
    (each) => each.type.includes('Function') || (each.type === 'PropertyDefinition' && !each.static),
  );
  const [body, parent] = [ancestors[at], ancestors[at + 1]];
  if (!body) return true;
  if (seen.has(body)) return false;
  seen.add(body);
  if (parent && 'callee' in parent && parent.callee === body) return runsAtLoad(parent, tree, callers, seen);
  const isConstructor =
    body.type === 'PropertyDefinition' || (parent?.type === 'MethodDefinition' && parent.kind === 'constructor');
  const owner = (isConstructor && ancestors.slice(at).find(({ type }) => /^Class[DE]/.test(type))) || body;
  const names = namesOf(owner, tree);
  if (!isInFunction(owner, tree)) callers.push(...names);
  return names.some((name) => tree.calls.get(name)?.some((call) => runsAtLoad(call, tree, callers, seen)));
}

/** `path`, with the members that follow it, if that is what is called. */
function calleeAt(node: AnyNode, path: string[], tree: Tree): string | undefined {
  const parent = tree.parents.get(node);
  if (parent?.type === 'SequenceExpression' || parent?.type === 'ChainExpression') return calleeAt(parent, path, tree);
  if (parent?.type === 'MemberExpression' && parent.object === node)
    return calleeAt(parent, [...path, nameOf(parent.property, parent.computed) ?? ''], tree);
  return parent && 'callee' in parent && parent.callee === node ? path.join('.') || 'default' : undefined;
}

function findUses(tree: Tree): Use[] {
  const uses: (Omit<Use, 'isAfterMock'> & { at: number })[] = [];
  const variables = new Map(Array.from(tree.linked, ([name, specifier]) => [name, { specifier, isHeld: false }]));

  function follow(node: AnyNode, source: Pick<Use, 'specifier' | 'isHeld'>, isDeferred: boolean): void {
    const parent = tree.parents.get(node);
    function add(name: string | undefined, how: Use['how']): void {
      // A function that has run may have kept what it took, or not.
      if (isDeferred && how === 'taken') how = 'copied';
      const use = { ...source, name, how, callee: calleeAt(node, [], tree), at: node.start };
      const callers: string[] = [];
      const hasRun = !isDeferred || runsAtLoad(node, tree, callers);
      uses.push(hasRun ? use : { ...use, how: 'live', ifCalled: { how, callers } });
    }
    const callee = parent && 'callee' in parent ? parent.callee : undefined;
    if (
      parent?.type === 'AwaitExpression' ||
      (parent && callee?.type === 'Identifier' && callee !== node && INTEROP.test(callee.name))
    )
      return follow(parent, source, isDeferred);
    if (callee === node) {
      uses.push({ ...source, how: 'taken', at: node.start });
      return add(undefined, 'live');
    }
    if (parent?.type === 'MemberExpression') {
      const fate = fateOf(parent, tree);
      const isAssigned = source.isHeld && tree.parents.get(parent)?.type === 'VariableDeclarator';
      return add(nameOf(parent.property, parent.computed), isAssigned && node.type !== 'Identifier' ? 'taken' : fate);
    }
    const target = parent?.type === 'VariableDeclarator' ? parent.id : undefined;
    if (target?.type === 'Identifier' && !isDeferred) variables.set(target.name, source);
    if (target?.type !== 'ObjectPattern') return add(undefined, parent?.type === 'SpreadElement' ? 'copied' : 'live');
    for (const each of target.properties) {
      if (each.type !== 'Property') continue;
      const name = nameOf(each.key, each.computed);
      add(name, 'taken');
      for (const call of (each.value.type === 'Identifier' && tree.calls.get(each.value.name)) || []) {
        const callers: string[] = [];
        const ifCalled = runsAtLoad(call, tree, callers) ? undefined : { how: 'live' as const, callers };
        uses.push({ ...source, name, how: 'live', callee: name, ifCalled, at: call.start });
      }
    }
  }

  for (const { node, parent, scope } of referencesTo(tree, [DYNAMIC_IMPORT])) load(node, parent, scope.isDeferred);
  // By name, since an ES module declares a `require` of its own.
  for (const [node, parent] of tree.parents)
    if (node.type === 'Identifier' && /^require\d*$/.test(node.name)) load(node, parent, isInFunction(node, tree));
  function load(node: AnyNode, call: AnyNode, isDeferred: boolean): void {
    const first = call.type === 'CallExpression' && call.callee === node ? call.arguments[0] : undefined;
    if (first?.type === 'Literal') follow(call, { specifier: String(first.value), isHeld: true }, isDeferred);
  }
  for (const { node, scope, isWrite } of referencesTo(tree, variables.keys())) {
    const source = variables.get(node.name);
    if (source && !isWrite) follow(node, source, scope.isDeferred);
  }

  const firstMock = firstMockIn(tree);
  return uses.map(({ at, ...use }) => ({ ...use, isAfterMock: firstMock < at }));
}

/** Where the top level first names `spy` or `mockModule`. */
function firstMockIn(tree: Tree): number {
  const starts = [...tree.parents].flatMap(([node, parent]) => {
    const isNamed = node.type === 'Identifier' && (node.name === 'spy' || node.name === 'mockModule');
    return isNamed && parent.type !== 'Property' && !isInFunction(node, tree) ? node.start : [];
  });
  return Math.min(...starts);
}

const declares = (node: AnyNode, name: string) =>
  'id' in node && node.id?.type === 'Identifier' && node.id.name === name;

function ancestorsOf(node: AnyNode, { parents }: Tree): AnyNode[] {
  const all: AnyNode[] = [];
  for (let at = parents.get(node); at; at = parents.get(at)) all.push(at);
  return all;
}

const isInFunction = (node: AnyNode, tree: Tree) =>
  ancestorsOf(node, tree).some(({ type }) => type.includes('Function'));

export function usesIn(unit: Unit): Use[] {
  let uses = known.get(unit);
  if (!uses) known.set(unit, (uses = findUses(treeOf(unit))));
  return uses;
}

function findTaken(tree: Tree, key: string): Taken[] {
  function wayTo(node: AnyNode): Taken | undefined {
    if (node.type === 'Identifier') {
      const specifier = tree.linked.get(node.name);
      return { specifier, path: specifier === undefined ? [node.name] : [] };
    }
    if (node.type !== 'MemberExpression') return undefined;
    const [way, name] = [wayTo(node.object), nameOf(node.property, node.computed)];
    return way && name !== undefined ? { ...way, path: [...way.path, name] } : undefined;
  }
  function holderIn(node: AnyNode): AnyNode | null | undefined {
    if (node.type === 'MemberExpression' && nameOf(node.property, node.computed) === key)
      return fateOf(node, tree) === 'copied' ? node.object : undefined;
    if (node.type !== 'VariableDeclarator' || node.id.type !== 'ObjectPattern') return undefined;
    const takes = node.id.properties.some(
      (each) => each.type === 'Property' && nameOf(each.key, each.computed) === key,
    );
    return takes ? node.init : undefined;
  }
  const firstMock = firstMockIn(tree);
  const isEarly = (node: AnyNode) => node.start < firstMock && runsAtLoad(node, tree);
  const members = [...tree.parents.keys()].flatMap((node) => {
    const holder = holderIn(node);
    return (holder && isEarly(node) && wayTo(holder)) || [];
  });
  const isGlobalTaken = referencesTo(tree, [key]).some(
    ({ node, parent }) => parent.type !== 'CallExpression' && fateOf(node, tree) === 'copied' && isEarly(node),
  );
  return isGlobalTaken && !declaresAtTop(tree, key) ? [...members, { path: [] }] : members;
}

const declaresAtTop = (tree: Tree, name: string) =>
  [...tree.parents.keys()].some((node) => declares(node, name) && !isInFunction(node, tree));

export function takenIn(unit: Unit, key: string): Taken[] {
  const answers = knownTaken.get(unit) ?? new Map<string, Taken[]>();
  const taken = answers.get(key) ?? findTaken(treeOf(unit), key);
  knownTaken.set(unit, answers.set(key, taken));
  return taken;
}

/** Whether a function of the module, other than the variable's own, uses this variable of its top level. */
export function isUsedInside(unit: Unit, variable: string): boolean {
  const answers = knownInside.get(unit) ?? new Map<string, boolean>();
  knownInside.set(unit, answers);
  if (!answers.has(variable)) {
    const tree = treeOf(unit);
    const isUse = ({ node, parent, scope }: ReturnType<typeof referencesTo>[number]) =>
      scope.isDeferred &&
      parent.type !== 'ArrowFunctionExpression' &&
      !ancestorsOf(node, tree).some((each) => declares(each, variable));
    answers.set(variable, referencesTo(tree, [variable]).some(isUse));
  }
  return answers.get(variable) === true;
}
