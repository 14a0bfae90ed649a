// TypeScript is one file of 9 MB that takes 0.3 s to load. Discovery needs its parser and binder, a tenth of it.
// This esbuild plugin offers those parts as an ES module, so that the bundle keeps only what it reaches.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** The file marks where each of its sources starts. These are pairs of a first one, and the one after the last. */
const PARTS = [
  ['corePublic', 'sys'],
  ['path', 'commandLineParser'],
  ['binder', 'symbolWalker'],
];

/** Stands in for what is left out: the checker's numbering, and the few members of nodes that discovery uses. */
const ADDED = `
let lastId = 0;
const getNodeId = (node) => (node.id ||= ++lastId);
const getSymbolId = getNodeId;
for (const { prototype } of [Node4, Token, Identifier2]) {
  Object.assign(prototype, {
    getSourceFile() { return getSourceFileOfNode(this); },
    getStart() { return getTokenPosOfNode(this); },
    getText() { return getSourceFileOfNode(this).text.slice(getTokenPosOfNode(this), this.end); },
  });
}
const PrivateName = function (kind, pos, end) { Node4.call(this, kind, pos, end); };
PrivateName.prototype = Object.create(Node4.prototype);
objectAllocator.getPrivateIdentifierConstructor = () => PrivateName;
for (const { prototype } of [Identifier2, PrivateName]) {
  Object.defineProperty(prototype, 'text', { get() { return idText(this); } });
}
`;

function partsOf(text) {
  const startOf = (name) => {
    const index = text.indexOf(`\n// src/compiler/${name}.ts\n`);
    if (index < 0)
      throw new Error(`This version of TypeScript has no ${name}.ts. Update PARTS in ${import.meta.filename}.`);
    return index;
  };
  const helpers = text.slice(text.indexOf('"use strict";'), text.indexOf('var __copyProps'));
  return helpers + PARTS.map(([first, next]) => text.slice(startOf(first), startOf(next))).join('');
}

function withoutUnusedMessages(code) {
  const used = new Set(code.match(/(?<=\bDiagnostics\.)\w+/g));
  return code.replace(/^ {2}(\w+): diag\((?:\d.*\)|\n[^]*?\n {2}\)),?\n/gm, (message, name) =>
    used.has(name) ? message : '',
  );
}

export const parserOnly = {
  name: 'parser-only',
  setup(bundler) {
    const file = createRequire(import.meta.url).resolve('typescript');
    bundler.onResolve({ filter: /^typescript$/ }, () => ({ path: file }));
    bundler.onLoad({ filter: /typescript[\\/]lib[\\/]typescript\.js$/ }, () => {
      const code = partsOf(readFileSync(file, 'utf8').replaceAll('\r\n', '\n'));
      const names = new Set(Array.from(code.matchAll(/^(?:function|var) (\w+)/gm), ([, name]) => name));
      return { contents: `${withoutUnusedMessages(code)}${ADDED}export { ${[...names].join(', ')} };` };
    });
  },
};
