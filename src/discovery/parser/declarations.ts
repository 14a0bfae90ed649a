// Finds the declaration that a name refers to, with no type checker.
import * as ts from 'typescript';
import { isTypeOnly } from './syntax.js';

// The two parts of the type checker that know scopes. They are internal, and scripts/parser-only.js offers them.
declare module 'typescript' {
  function createBinder(): (file: ts.SourceFile, options: ts.CompilerOptions) => void;
  function createNameResolver(host: {
    compilerOptions: ts.CompilerOptions;
    globals: ts.SymbolTable;
    error(): void;
    getSymbolOfDeclaration(node: ts.Node & { symbol?: ts.Symbol }): ts.Symbol | undefined;
    lookup(symbols: ts.SymbolTable, name: ts.__String, meaning: ts.SymbolFlags): ts.Symbol | undefined;
  }): (location: ts.Node, name: ts.__String, meaning: ts.SymbolFlags) => ts.Symbol | undefined;
}

const OPTIONS: ts.CompilerOptions = { experimentalDecorators: true, target: ts.ScriptTarget.ESNext };

const resolveName = ts.createNameResolver({
  compilerOptions: OPTIONS,
  globals: new Map(),
  error: () => undefined,
  getSymbolOfDeclaration: ({ symbol }) => symbol,
  lookup(symbols, name, meaning) {
    const symbol = symbols.get(name);
    return symbol && symbol.flags & meaning ? symbol : undefined;
  },
});

/** The file's own import of a name, if nothing else in it bears that name. */
function soleImport(source: ts.SourceFile, occurrences: ts.Node[] = []): ts.ImportSpecifier | undefined {
  const [first, second] = occurrences.filter((node) => (node.parent as ts.NamedDeclaration).name === node);
  const bearer = second ? undefined : first?.parent;
  return bearer && ts.isImportSpecifier(bearer) && bearer.parent.parent.parent.parent === source ? bearer : undefined;
}

/** Finds the declaration that a name refers to. Working out the scopes takes half as long as parsing, so it waits. */
export function declarationFinder(
  source: ts.SourceFile,
  words: Map<string, ts.Node[]>,
): (name: ts.Identifier) => ts.Declaration | undefined {
  const imports = new Map<string, ts.ImportSpecifier | undefined>();
  let isBound = false;
  return (name) => {
    if (!imports.has(name.text)) imports.set(name.text, soleImport(source, words.get(name.text)));
    const imported = imports.get(name.text);
    if (imported) return imported;
    // A new one each time, since a file that overflows the stack leaves its scopes behind in it.
    if (!isBound) ts.createBinder()(source, OPTIONS);
    isBound = true;
    const symbol = resolveName(name, name.escapedText, ts.SymbolFlags.Value | ts.SymbolFlags.Alias);
    return symbol?.declarations?.find((declaration) => !isTypeOnly(declaration));
  };
}
