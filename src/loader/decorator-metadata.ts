// esbuild knows no types, so the project's own TypeScript writes decorator metadata.
import { createRequire } from 'node:module';
import type TypeScript from 'typescript';
import { installCommand } from '../model/own-command.js';
import { codeOf } from '../model/user-error.js';
import type { CompileRequest } from './compiled.js';

const NEED = 'This file has decorators and its tsconfig sets emitDecoratorMetadata, which takes TypeScript itself';
const REMEDY = `Install it (${installCommand('typescript@6')}), or turn that option off.`;

function typeScriptFor(file: string): typeof TypeScript {
  const require = createRequire(file);
  let version: string;
  try {
    ({ version } = require('typescript/package.json') as { version: string });
  } catch (error) {
    if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    throw new Error(`${NEED}, but the project has none. ${REMEDY}`, { cause: error });
  }
  // From version 7 the package holds a native program.
  const ts = parseInt(version) < 7 ? (require('typescript') as typeof TypeScript) : undefined;
  if (!ts?.transpileModule) throw new Error(`${NEED}, but version ${version} has no API for that. ${REMEDY}`);
  return ts;
}

/** The source as JavaScript, with its imports, exports and JSX as they were, and with an inline source map. */
export function emitMetadata({ path, source, emit }: CompileRequest): string {
  const ts = typeScriptFor(path);
  // Only `preserve`, which came with TypeScript 5.4, keeps `import x = require()`.
  const module = 'Preserve' in ts.ModuleKind ? 'preserve' : 'esnext';
  const { options } = ts.convertCompilerOptionsFromJson(
    { ...emit, module, jsx: 'preserve', isolatedModules: true, inlineSourceMap: true },
    '.',
  );
  if (options.target === undefined || options.target < ts.ScriptTarget.ES2017) {
    options.useDefineForClassFields ??= options.target === undefined;
    options.target = ts.ScriptTarget.ES2022;
  }
  return ts.transpileModule(source, { fileName: path.toLowerCase(), compilerOptions: options }).outputText;
}
