// Writes public-surface.txt. Run it with `npm run surface`, which first builds the declarations that it reads.
// With --print, the text goes to stdout instead.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { createProgram } from '../src/cli/program.js';
import { variableOf } from '../src/options/keys.js';
import { OPTIONS } from '../src/options/table.js';

const root = path.resolve(import.meta.dirname, '..');
const manifest = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
const entries = Object.entries(manifest.exports)
  .filter(([, target]) => target.require)
  .map(([subpath, target]) => [path.posix.join(manifest.name, subpath), path.join(root, target.require.types)]);

const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, strict: true, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const isOurs = (node) => !path.relative(root, node.getSourceFile().fileName).includes('node_modules');
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const isTopLevel = (node) => node.parent !== undefined && ts.isSourceFile(node.parent);
const statementsOf = (symbol) => (symbol.declarations ?? []).map(statementOf).filter(isTopLevel).filter(isOurs);

/** Adds every declaration of ours that `node` names, at any depth: a change to one changes an export's type. */
function reach(node, found) {
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
  if (symbol && !found.has(resolved(symbol))) {
    found.add(resolved(symbol));
    for (const statement of statementsOf(resolved(symbol))) reach(statement, found);
  }
  ts.forEachChild(node, (child) => reach(child, found));
}

function textOf(symbol) {
  return statementsOf(symbol)
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
    .map((text) => text.replace(/^(export )?(declare )?/, '').replace(/import\("\.[^"]*"\)\./g, ''))
    .join('\n');
}

/** The members that an interface inherits or an alias computes, which its declaration does not show. */
function membersOf(symbol) {
  const isDerived = (node) => ts.isTypeAliasDeclaration(node) || node.heritageClauses;
  if (!statementsOf(symbol).some(isDerived)) return [];
  const members = checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol));
  const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
  return members
    .filter((member) => (member.declarations ?? []).every(isOurs) && !member.name.startsWith('#'))
    .map((member) => {
      const type = checker.typeToString(checker.getTypeOfSymbol(member), undefined, flags);
      return `  .${member.name}${member.flags & ts.SymbolFlags.Optional ? '?' : ''}: ${type}`;
    })
    .sort();
}

function typeSections() {
  const exported = new Set();
  const reached = new Set();
  const sections = entries.map(([name, file]) => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`${file} is missing. Run \`npm run prepare\`.`);
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(source));
    const blocks = symbols.map((alias) => {
      const symbol = resolved(alias);
      exported.add(symbol);
      for (const statement of statementsOf(symbol)) reach(statement, reached);
      return [`export ${alias.name}`, textOf(symbol).replace(/^/gm, '  '), ...membersOf(symbol)].join('\n');
    });
    return [`# Entry point ${name}`, ...blocks.sort()].join('\n\n');
  });
  // The option table shows in the members of the types that follow from it.
  const isOfTable = (symbol) =>
    statementsOf(symbol).some((node) => /options\/(row|table)\./.test(node.parent.fileName));
  const unnamed = [...reached].filter((symbol) => !exported.has(symbol) && !isOfTable(symbol)).map(textOf);
  return [
    ...sections,
    ['# Types that the exports use, whose names are not public', ...unnamed.filter(Boolean).sort()].join('\n\n'),
  ];
}

function commandSections(command, before = []) {
  const words = [...before, command.name()];
  const parameters = command.registeredArguments.map((argument) => {
    const name = argument.name() + (argument.variadic ? '...' : '');
    return argument.required ? `<${name}>` : `[${name}]`;
  });
  const flags = command.options.map((option) => `  ${option.flags}`).sort();
  return [
    [`# Command ${[...words, ...parameters].join(' ')}`, ...flags].join('\n'),
    ...command.commands.flatMap((child) => commandSections(child, words)).sort(),
  ];
}

function optionSection() {
  const lines = Object.entries(OPTIONS).map(
    ([key, { places }]) => `  ${key}: ${places.map((at) => (at === 'variable' ? variableOf(key) : at)).join(', ')}`,
  );
  return ['# Options, and where each can be set', ...lines.sort()].join('\n');
}

/** The library reads these by name, outside the option table. */
function variableSection() {
  const bundles = Object.values(manifest.exports).flatMap((target) => target.require?.default ?? []);
  const names = bundles.flatMap(
    (file) => readFileSync(path.join(root, file), 'utf8').match(/DIFFLOGTEST_[A-Z_]+/g) ?? [],
  );
  return ['# Variables that the entry points read', ...[...new Set(names)].sort()].join('\n  ');
}

const sections = [
  'Written by `npm run surface`. To remove or change a line is to break users.',
  ...typeSections(),
  ...commandSections(createProgram(manifest.version)),
  optionSection(),
  variableSection(),
];
const text = `${sections.join('\n\n')}\n`;
if (process.argv.includes('--print')) process.stdout.write(text);
else writeFileSync(path.join(root, 'public-surface.txt'), text);
