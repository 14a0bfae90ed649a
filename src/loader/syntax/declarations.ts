// Reads a module's `import` and `export` statements, and takes them out of its code.
import path from 'node:path';
import { tokenizer, tokTypes } from 'acorn';
import type { AnyNode, ExportDefaultDeclaration, Identifier, Literal, Program, TokenType } from 'acorn';
import { DEFAULT_EXPORT, type Import } from '../compiled.js';
import { lineStartsOf, type Edit } from './edits.js';
import { isFunctionOrClass, namesIn } from './survey.js';

/** An import statement, and the variable that holds what it gives. */
export interface Source {
  wanted: Import;
  variable?: string;
}

/** Without a `name`, it is the whole namespace. */
export interface Imported {
  source: Source;
  name?: string;
}

export interface Declarations {
  sources: Source[];
  /** By their names in this module. */
  imported: Map<string, Imported>;
  /** A string is the name of a variable of this module. */
  exported: Map<string, string | Imported>;
  hasExports: boolean;
  hasNamelessFunction: boolean;
  edits: Edit[];
}

const nameOf = (node: Identifier | Literal) => (node.type === 'Identifier' ? node.name : String(node.value));

/** V8 quotes the variable in messages such as "import_db.query is not a function", and baselines hold those. */
function stemOf(specifier: string): string {
  const { dir, name } = path.posix.parse(specifier);
  const base = (name === 'index' && path.posix.parse(dir).name) || name;
  return `import_${
    /[a-z].*/i
      .exec(base)?.[0]
      .match(/[a-z\d]+/gi)
      ?.join('_') ?? '_'
  }`;
}

export function readDeclarations(program: Program, code: string): Declarations {
  const found: Declarations = {
    sources: [],
    imported: new Map(),
    exported: new Map(),
    hasExports: false,
    hasNamelessFunction: false,
    edits: [],
  };
  const { sources, imported, exported, edits } = found;
  const lineStarts = lineStartsOf(code);
  const taken = new Set(code.match(/import_\w+/g));
  let line = 0;
  const replace = (start: number, end: number, text: string) => void edits.push({ start, end, text });

  function addSource({ start, end }: AnyNode, from: Literal, use: Import['use'], variable?: string): Source {
    const specifier = nameOf(from);
    if (variable === undefined && use !== 'star') {
      const stem = (variable = stemOf(specifier));
      for (let count = 2; taken.has(variable); count++) variable = stem + count;
      taken.add(variable);
    }
    while ((lineStarts[line] ?? Infinity) <= start) line++;
    const source = { variable, wanted: { specifier, use, names: [], forwards: [], line } };
    sources.push(source);
    replace(start, end, ';');
    return source;
  }

  function tokenEnd({ start, end }: AnyNode, wanted: TokenType): number {
    for (const token of tokenizer(code.slice(start, end), { ecmaVersion: 'latest' }))
      if (token.type === wanted) return start + token.end;
    return end;
  }

  function exportDefault(node: ExportDefaultDeclaration): void {
    const { declaration: value, start, end } = node;
    const id = value.type === 'FunctionDeclaration' || value.type === 'ClassDeclaration' ? value.id : undefined;
    exported.set('default', id?.name ?? DEFAULT_EXPORT);
    if (id) return replace(start, value.start, ';');
    if (value.type === 'FunctionDeclaration') {
      // It stays a declaration, because a module in a cycle may call it before this one has run.
      found.hasNamelessFunction = true;
      const keyword = `${value.async ? 'async ' : ''}function${value.generator ? '*' : ''}`;
      return replace(start, tokenEnd(node, tokTypes.parenL), `;${keyword} ${DEFAULT_EXPORT}(`);
    }
    // A function or class without a name takes that of its property.
    const takesName = value.type === 'ClassDeclaration' || isFunctionOrClass(value);
    replace(start, tokenEnd(node, tokTypes._default), `const ${DEFAULT_EXPORT} =${takesName ? ' { default:' : ''}`);
    if (takesName) replace(code[end - 1] === ';' ? end - 1 : end, end, ' }.default;');
  }

  for (const node of program.body) {
    found.hasExports ||= node.type.startsWith('Export');
    if (node.type === 'ImportDeclaration') {
      const whole = node.specifiers.find(({ type }) => type === 'ImportNamespaceSpecifier')?.local.name;
      const source = addSource(node, node.source, whole ? 'namespace' : 'names', whole);
      for (const each of node.specifiers) {
        const name = each.type === 'ImportSpecifier' ? nameOf(each.imported) : 'default';
        imported.set(each.local.name, each.local.name === whole ? { source } : { source, name });
      }
    } else if (node.type === 'ExportAllDeclaration') {
      const source = addSource(node, node.source, node.exported ? 'namespace' : 'star');
      if (node.exported) exported.set(nameOf(node.exported), { source });
    } else if (node.type === 'ExportDefaultDeclaration') exportDefault(node);
    else if (node.type === 'ExportNamedDeclaration' && node.declaration) {
      const { declaration } = node;
      const ids = declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
      for (const name of ids.flatMap(({ id }) => namesIn(id))) exported.set(name, name);
      replace(node.start, declaration.start, '');
    } else if (node.type === 'ExportNamedDeclaration') {
      const source = node.source ? addSource(node, node.source, 'names') : replace(node.start, node.end, ';');
      for (const each of node.specifiers) {
        const name = nameOf(each.local);
        exported.set(nameOf(each.exported), source ? { source, name } : name);
      }
    }
  }
  for (const [name, local] of exported) if (typeof local === 'string') exported.set(name, imported.get(local) ?? local);
  return found;
}
