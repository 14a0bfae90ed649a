// Turns a JavaScript module into the body of the function that `Compiled` describes.
import { DEFAULT_EXPORT, DYNAMIC_IMPORT, HEADER_END, type Compiled, type CompileRequest } from '../compiled.js';
import { isTypeScript } from '../resolver.js';
import { readDeclarations, type Declarations, type Imported } from './declarations.js';
import { applyEdits, type Edit } from './edits.js';
import { isInert } from './inert.js';
import { parseModule } from './parse.js';
import { survey, type Reference, type Survey } from './survey.js';

const quote = (name: string) => JSON.stringify(name).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
const keyOf = (name: string) => (name === '__proto__' ? `[${quote(name)}]` : quote(name));

function readOf({ source: { variable = '' }, name }: Imported): string {
  if (name === undefined) return variable;
  return /^[a-z_$][\w$]*$/i.test(name) ? `${variable}.${name}` : `${variable}[${quote(name)}]`;
}

function editOf({ node, parent, isWrite, isShorthand }: Reference, imported: Imported, { openStarts }: Survey): Edit {
  const isCalled =
    (parent.type === 'CallExpression' && parent.callee === node) ||
    (parent.type === 'TaggedTemplateExpression' && parent.tag === node);
  let text = isWrite ? '__dlt.readOnly' : readOf(imported);
  // The comma keeps the holder of the import from becoming `this`.
  if (isCalled) text = `${openStarts.has(node.start) ? ';' : ''}(0, ${text})`;
  return { start: node.start, end: node.end, text: isShorthand ? `${node.name}: ${text}` : text };
}

/** Fills in what each import has to give. */
function noteNeeds({ imported, exported }: Declarations, { references }: Survey, request: CompileRequest): void {
  const isTyped = isTypeScript(request.path);
  const namesOf = (list: Reference[]) => new Set(list.map(({ node }) => node.name));
  const used = namesOf(references);
  // Decorator metadata tests with `typeof` whether an imported name is a value at all.
  const probed = namesOf(references.filter(({ parent }) => 'operator' in parent && parent.operator === 'typeof'));
  for (const [local, { source, name }] of imported) {
    const isNeeded = (request.isEsm && !isTyped) || (used.has(local) && !probed.has(local));
    if (name !== undefined && isNeeded && !source.wanted.names.includes(name)) source.wanted.names.push(name);
    if (name !== undefined && !isNeeded && used.has(local)) (source.wanted.probed ??= []).push(name);
  }
  for (const [as, from] of exported)
    if (typeof from !== 'string' && from.name !== undefined) from.source.wanted.forwards.push([from.name, as]);

  const { interop } = request.emit;
  if (!interop || !isTyped || request.isEsm) return;
  const readsDefault = namesOf(
    references.filter(({ parent }) => {
      const key = parent.type === 'MemberExpression' ? parent.property : undefined;
      return key?.type === 'Identifier' && key.name === 'default';
    }),
  );
  for (const [local, { source }] of imported) {
    const needsDefault = readsDefault.has(local) || source.wanted.names.includes('default');
    if (interop === 'off' || (source.variable === local && !needsDefault)) source.wanted.interop = interop;
  }
}

function headerOf({ sources, exported, hasNamelessFunction }: Declarations, names: string[], isFixed: boolean): string {
  const objectOf = (prefix: string) =>
    names.map((name) => {
      const from = exported.get(name) as string | Imported;
      return `${keyOf(name)}: ${prefix}${typeof from === 'string' ? from : readOf(from)}`;
    });
  const variables = sources.flatMap(({ variable }) => variable ?? []);
  const assignments = sources.map(({ variable }, index) => (variable ? `${variable} = __dlt[${index}];` : ''));
  return [
    variables.length > 0 ? `var ${variables.join()};` : '',
    hasNamelessFunction ? `__dlt.nameDefault(${DEFAULT_EXPORT});` : '',
    `__dlt.getters = () => ({${objectOf('() => ').join()}});`,
    `__dlt.bind = (__dlt) => {${assignments.join('')}};`,
    isFixed ? `__dlt.values = () => ({${objectOf('').join()}});` : '',
    HEADER_END,
  ].join('');
}

export function link(
  { code, map }: { code: string; map?: string },
  request: CompileRequest,
): { compiled: Compiled; functionNames: string[] } {
  const program = parseModule(code, request.isEsm);
  const declarations = readDeclarations(program, code);
  const { sources, imported, exported, hasExports, edits } = declarations;
  const locals = [...exported].filter((entry): entry is [string, string] => typeof entry[1] === 'string');
  const found = survey(program, code, new Set([...imported.keys(), ...locals.map(([, local]) => local)]));
  const { references, functionNames, hasAwait } = found;

  for (const { type, start, end } of found.loaderUses) {
    if (type === 'MetaProperty') edits.push({ start, end, text: '__dlt.meta' });
    else edits.push({ start, end: start + 'import'.length, text: DYNAMIC_IMPORT });
  }
  if (!request.isEsm && !hasExports && !hasAwait && sources.length === 0)
    return { compiled: applyEdits(code, map, edits), functionNames };

  const changing = new Set<string>();
  for (const reference of references) {
    const from = imported.get(reference.node.name);
    if (from && (from.name !== undefined || reference.isWrite)) edits.push(editOf(reference, from, found));
    else if (reference.isWrite && reference.scope.isDeferred) changing.add(reference.node.name);
  }
  noteNeeds(declarations, found, request);

  const names = [...exported.keys()].sort();
  const constants = locals.flatMap(([name, local]) => (found.hasEval || changing.has(local) ? [] : [name])).sort();
  const imports = sources.map(({ wanted }) => wanted);
  const isFixed =
    (hasExports || request.isEsm) && constants.length === names.length && !imports.some(({ use }) => use === 'star');
  edits.unshift({ start: 0, end: 0, text: headerOf(declarations, names, isFixed) });
  const namespaces = [...exported].flatMap(([name, from]): [string, number][] =>
    typeof from !== 'string' && from.name === undefined ? [[name, sources.indexOf(from.source)]] : [],
  );
  const linked = { imports, hasExports, locals, namespaces, constants, hasAwait, isInert: isInert(program) };
  return { compiled: { ...applyEdits(code, map, edits), ...linked }, functionNames };
}
