import { createRequire } from 'node:module';
import { init, parse } from 'es-module-lexer';
import { transform, type TransformFailure, type TransformOptions } from 'esbuild';
import type TypeScript from 'typescript';
import { messageOf } from '../model/user-error.js';
import {
  DYNAMIC_IMPORT,
  type Compiled,
  type CompilerFailure,
  type CompileRequest,
  type CompileResult,
} from './compiled.js';
import { SOURCE_NAME, swapHeader } from './header.js';

/** Hides the user's own `require` calls from the header's reader. As long as the word. */
const REQUIRE_MASKS = ['$equir$', '$equi$$', '$equ$$$'];
/** A unary operator like `await`, and as long, which esbuild lets through to CommonJS. */
const AWAIT_MASKS = ['~-~-~', '~+~+~', '~-~+~', '~+~-~'];
const NAMED_FUNCTION = /\b(?:function\*?|class) ([\w$]+)|(?<![\w$.])([\w$]+) = (?=async|function|class|\()/g;

/** A mask is taken off wherever it stands, so it must be one that the user's own text lacks. */
function maskFor(source: string, masks: string[]): string {
  const mask = masks.find((each) => !source.includes(each));
  if (mask === undefined) throw new Error(`A file cannot hold all of ${masks.join(' ')}. Write one in two pieces.`);
  return mask;
}

const messagesOf = (error: unknown) => (error as Partial<TransformFailure>).errors ?? [];
const awaitsIn = (error: unknown) => messagesOf(error).filter(({ text }) => text.startsWith('Top-level await'));

async function replaceDynamicImports(code: string): Promise<string> {
  if (!/\bimport\s*\(/.test(code)) return code;
  await init;
  const starts = parse(code)[0].flatMap(({ d, ss }) => (d >= 0 ? [ss] : []));
  starts.sort((a, b) => a - b);
  const pieces = [0, ...starts.map((start) => start + 'import'.length)].map((from, i) => code.slice(from, starts[i]));
  return pieces.join(DYNAMIC_IMPORT);
}

/** esbuild knows no types, so it cannot write decorator metadata. */
function emitMetadata({ path, source, emit }: CompileRequest): string {
  const ts = createRequire(import.meta.filename)('typescript') as typeof TypeScript;
  const { options } = ts.convertCompilerOptionsFromJson(
    { ...emit, module: 'preserve', jsx: 'preserve', isolatedModules: true, inlineSourceMap: true },
    '.',
  );
  if (options.target === undefined || options.target < ts.ScriptTarget.ES2017) {
    options.useDefineForClassFields ??= options.target === undefined;
    options.target = ts.ScriptTarget.ES2022;
  }
  return ts.transpileModule(source, { fileName: path.toLowerCase(), compilerOptions: options }).outputText;
}

function optionsFor({ path, source, kind, emit }: CompileRequest, requireMask: string): TransformOptions {
  const common: TransformOptions = {
    sourcefile: SOURCE_NAME,
    format: 'cjs',
    platform: 'neutral',
    charset: 'utf8',
    legalComments: 'none',
    logLevel: 'silent',
    logLimit: 0,
    define: { require: requireMask, 'import.meta': '__dlt.meta' },
  };
  if (kind === 'package') return common;
  const isClassicJsx = emit.jsx === 'react' || emit.jsxFactory !== undefined || /@jsx\s/.test(source);
  return {
    ...common,
    loader: /\.[cm]?ts$/i.test(path) ? 'ts' : /\.tsx$/i.test(path) ? 'tsx' : 'jsx',
    // One target for every Node, so that all of them run the same code.
    target: 'node20.19',
    sourcemap: 'external',
    sourcesContent: false,
    tsconfigRaw: { compilerOptions: { ...emit, jsx: isClassicJsx ? 'react' : 'react-jsx' } },
  };
}

/** esbuild refuses top-level `await` in CommonJS, but says where each one is. */
async function maskAwaits(source: string, options: TransformOptions, mask: string): Promise<string> {
  const { code } = await transform(source, {
    ...options,
    format: 'esm',
    sourcemap: options.sourcemap && 'inline',
    supported: { 'for-await': false, using: false },
  });
  const failure: unknown = await transform(code, { format: 'cjs', logLevel: 'silent', logLimit: 0 }).catch(
    (error: unknown) => error,
  );
  const lines = code.split('\n');
  for (const { location } of awaitsIn(failure)) {
    if (!location) continue;
    const bytes = Buffer.from(lines[location.line - 1] ?? '');
    bytes.write(mask, location.column);
    lines[location.line - 1] = bytes.toString();
  }
  return lines.join('\n');
}

async function toCommonJs(source: string, options: TransformOptions) {
  try {
    return { ...(await transform(source, options)), hasAwait: false };
  } catch (error) {
    if (awaitsIn(error).length === 0) throw error;
    const mask = maskFor(source, AWAIT_MASKS);
    const { code, map } = await transform(await maskAwaits(source, options, mask), { ...options, loader: 'js' });
    return { code: code.replaceAll(mask, 'await '), map, hasAwait: true };
  }
}

async function compileModule(request: CompileRequest): Promise<Compiled> {
  let { source } = request;
  const requireMask = maskFor(source, REQUIRE_MASKS);
  let options = optionsFor(request, requireMask);
  let output = await toCommonJs(source, options);
  if (request.emit.emitDecoratorMetadata && options.loader !== 'jsx' && /__decorate(?:Class|Param)/.test(output.code)) {
    source = emitMetadata(request);
    options = { ...options, loader: 'jsx' };
    output = await toCommonJs(source, options);
  }

  // `keepNames` slows closures and shows in their source, so it is used only where esbuild renamed a function.
  const words = new Set(source.match(/[\w$]+/g));
  const isRenamed = ([, declared, assigned = '']: string[]) => {
    const name = declared ?? assigned;
    const stem = name.replace(/\d+$/, '');
    return !name.startsWith('__') && (!words.has(name) || (stem !== name && words.has(stem)));
  };
  if ([...output.code.matchAll(NAMED_FUNCTION)].some(isRenamed)) {
    output = await toCommonJs(source, { ...options, keepNames: true });
  }

  const compiled = swapHeader(await replaceDynamicImports(output.code), words, request.isEsm || output.hasAwait);
  const code = compiled.code.replaceAll(requireMask, 'require');
  return { ...compiled, code, map: output.map || undefined, hasAwait: output.hasAwait };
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
    return { compiled: await compileModule(request) };
  } catch (error) {
    const [first] = messagesOf(error);
    const failure = first ? undefined : await esbuildFailure();
    if (failure) return failure;
    const { line = 1, column = 0 } = first?.location ?? {};
    return { error: first?.text ?? String(error), line, column: column + 1 };
  }
}
