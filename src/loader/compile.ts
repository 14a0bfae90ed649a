// Turns one module's source into the body of a function.
import { Script } from 'node:vm';
import { init, parse } from 'es-module-lexer';
import type { TransformFailure, TransformOptions } from 'esbuild';
import { messageOf } from '../model/user-error.js';
import {
  DYNAMIC_IMPORT,
  type Compiled,
  type CompilerFailure,
  type CompileRequest,
  type CompileResult,
} from './compiled.js';
import { emitMetadata } from './decorator-metadata.js';
import { transform } from './esbuild.js';
import { link } from './syntax/link.js';
import { parseModule } from './syntax/parse.js';
import { hasRenamed } from './syntax/renames.js';

const messagesOf = (error: unknown) => (error as Partial<TransformFailure>).errors ?? [];

/** For plain CommonJS, which can be huge and needs nothing else, a lexer is enough. */
async function replaceDynamicImports(code: string): Promise<string> {
  if (!/\bimport\s*\(/.test(code)) return code;
  await init;
  const starts = parse(code)[0].flatMap(({ d, ss }) => (d >= 0 ? [ss] : []));
  starts.sort((a, b) => a - b);
  const pieces = [0, ...starts.map((start) => start + 'import'.length)].map((from, i) => code.slice(from, starts[i]));
  return pieces.join(DYNAMIC_IMPORT);
}

/** esbuild only takes out types and JSX, and lowers new syntax. It leaves imports and exports as they are. */
function optionsFor({ path, source, kind, emit, define }: CompileRequest): TransformOptions {
  const common: TransformOptions = {
    sourcefile: 'dlt_module',
    platform: 'neutral',
    charset: 'utf8',
    legalComments: 'none',
    logLevel: 'silent',
    sourcemap: 'external',
    sourcesContent: false,
    supported: { 'import-assertions': false },
    define,
  };
  if (kind === 'package') return common;
  const isClassicJsx = emit.jsx === 'react' || emit.jsxFactory !== undefined || /@jsx\s/.test(source);
  return {
    ...common,
    loader: /\.[cm]?ts$/i.test(path) ? 'ts' : /\.tsx$/i.test(path) ? 'tsx' : 'jsx',
    // One target for every Node, so that all of them run the same code.
    target: 'node20.19',
    tsconfigRaw: { compilerOptions: { ...emit, jsx: isClassicJsx ? 'react' : 'react-jsx' } },
  };
}

/** Where esbuild is not asked to lower them, decorators are errors to it or to the parser. */
async function hasDecorators({ source, isEsm }: CompileRequest, { loader }: TransformOptions): Promise<boolean> {
  if (!source.includes('@')) return false;
  try {
    parseModule((await transform(source, { loader, logLevel: 'silent' })).code, isEsm);
    return false;
  } catch {
    return true;
  }
}

/** Our parser knows syntax that V8 may not. A module that has any must not wait, so that loading it fails as under Node. */
function checkedIfInert(compiled: Compiled): Compiled {
  try {
    if (compiled.isInert) new Script(`(function* () { 'use strict'; {\n${compiled.code}\n} })`);
    return compiled;
  } catch {
    return { ...compiled, isInert: false };
  }
}

async function compileModule(request: CompileRequest): Promise<Compiled> {
  let { source } = request;
  if (request.kind === 'package') {
    try {
      return link({ code: source }, request).compiled;
    } catch (error) {
      // esbuild reads more, such as import assertions, and words a real error better.
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  let options = optionsFor(request);
  const strip = (more?: TransformOptions) => transform(source, { ...options, ...more });
  let stripped = await strip();
  const { emitDecoratorMetadata, experimentalDecorators } = request.emit;
  const wantsMetadata = emitDecoratorMetadata && experimentalDecorators && options.loader !== 'jsx';
  if (wantsMetadata && (await hasDecorators(request, options))) {
    source = emitMetadata(request);
    options = { ...options, loader: 'jsx' };
    stripped = await strip();
  }
  const { compiled, functionNames } = link(stripped, request);
  // `keepNames` slows closures and shows in their source, so it is used only where it is needed.
  if (!hasRenamed(source, stripped, functionNames)) return compiled;
  return link(await strip({ keepNames: true }), request).compiled;
}

// The lexer starts as it is imported. Unhandled, its failure would end the thread on which loaders wait.
const lexerStart = Promise.allSettled([init]);

/** Tells an esbuild that cannot run from a source that it cannot compile. */
async function esbuildFailure(): Promise<CompilerFailure | undefined> {
  try {
    await transform('');
    return undefined;
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

export async function compile(request: CompileRequest): Promise<CompileResult | CompilerFailure> {
  const [lexer] = await lexerStart;
  if (lexer.status === 'rejected') return { failure: messageOf(lexer.reason) };
  try {
    if (request.kind === 'script') return { compiled: { code: await replaceDynamicImports(request.source) } };
    const compiled = await compileModule(request);
    return { compiled: request.kind === 'package' ? checkedIfInert(compiled) : compiled };
  } catch (error) {
    const [first] = messagesOf(error);
    const failure = first ? undefined : await esbuildFailure();
    if (failure) return failure;
    const { line = 1, column = 0 } = first?.location ?? {};
    return { error: first?.text ?? messageOf(error), line, column: column + 1 };
  }
}
