import { moduleChain } from './module-chain.js';
import { range, type Suite } from './suite.js';

const FILES_PER_FOLDER = 20;
const FOLDERS_PER_AREA = 20;
const FUNCTIONS_PER_FILE = 20;

function sourceFile(index: number): [string, string] {
  const folder = Math.floor(index / FILES_PER_FOLDER);
  const functions = range(FUNCTIONS_PER_FILE).map(
    (part) => `export function part${part}(value: number): number {\n  return value * ${index} + ${part};\n}\n`,
  );
  return [`app/area${Math.floor(folder / FOLDERS_PER_AREA)}/folder${folder}/file${index}.ts`, functions.join('\n')];
}

/** One file of tests, in a project with this many source files that hold none. */
export function wideTree(files: number): Suite {
  const suite = moduleChain(1);
  return { ...suite, modules: { ...suite.modules, ...Object.fromEntries(range(files).map(sourceFile)) } };
}
