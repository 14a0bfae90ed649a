// Keeps each module's compiled code in memory, and notices when its file has changed.
import type { ProjectScript } from '../model/script-counts.js';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import vm from 'node:vm';
import { definedIn, DYNAMIC_IMPORT, requestFor, sourceOf } from './compiled.js';
import type { Compiled, CompileRequest, Define } from './compiled.js';
import type { Compiler } from './compiler.js';
import { debuggable } from './debuggable.js';
import { jsonCopier } from './json-module.js';
import { changeTime, readBytes } from './own-files.js';
import type { Target } from './resolver.js';
import { sourceMapOf } from './source-map.js';
import type { Tsconfig } from './tsconfig.js';

const { Script } = vm;
const { now } = Date;
const { apply } = Reflect;

/** A file this young may change again within one tick of the file system's clock. */
const YOUNG_MS = 2000;

type Run = (this: unknown, ...args: unknown[]) => unknown;

function builtAtFirstCall(build: () => Run): Run {
  let run: Run | undefined;
  return function (...args) {
    return apply((run ??= build()), this, args);
  };
}

/** A module's code, compiled once. Calling `run` evaluates it anew. */
export interface Unit extends Omit<Compiled, 'code'> {
  source: string;
  usesMeta?: boolean;
  /** It may reach its exports as CommonJS does. */
  usesExports?: boolean;
  /** Undefined for JSON. */
  run?: Run;
  /** The code of `run`, in parentheses. */
  text?: string;
  copyJson?: () => unknown;
  /** Undefined when the source has to be read again to know that it is unchanged. */
  changeTime?: number;
  /** The compiler options and module format that it was built for. */
  format?: string;
  isDoubted?: boolean;
}

/** Every test reads every unit. V8 does that fast only if all have one shape, which a spread would not give them. */
const blankUnit = (source: string): Unit => ({
  source,
  map: undefined,
  imports: undefined,
  hasExports: false,
  locals: undefined,
  namespaces: undefined,
  isInert: false,
  constants: undefined,
  hasAwait: false,
  usesMeta: false,
  usesExports: false,
  run: undefined,
  text: undefined,
  copyJson: undefined,
  changeTime: undefined,
  format: undefined,
  isDoubted: false,
});

export interface UnitOptions {
  compiler: Compiler;
  define?: Define;
  tsconfigOf: (file: string) => Tsconfig;
  /** Serves `import()` in text given to `eval` or `new Function`. */
  importInText: (file: string) => vm.ScriptOptions['importModuleDynamically'];
  onProjectScript?: (script: ProjectScript) => void;
  /** The project's scripts then carry their source maps. */
  isDebugged?: boolean;
}

/** The compiled modules of one thread or process. */
export class Units {
  readonly #byPath = new Map<string, Unit>();

  /** While false, nothing can have written to the project's files, so those that are known are not looked at. */
  mayBeStale = true;
  /** How many characters of packages' code V8 has been given. */
  packageSize = 0;

  constructor(private readonly options: UnitOptions) {}

  known(file: string): Unit | undefined {
    return this.#byPath.get(file);
  }

  /** Has each file looked at again when it is next used. */
  refresh(): void {
    for (const unit of this.#byPath.values()) unit.isDoubted = true;
  }

  get(target: Target): Unit {
    if (target.source !== undefined) return this.#build(target, target.source);
    let known = this.#byPath.get(target.path);
    if (known && !known.isDoubted && (target.isPackage || !this.mayBeStale)) return known;
    const format = `${target.isEsm} ${target.isPackage || Object.entries(this.options.tsconfigOf(target.path).emit).join()}`;
    if (known?.format !== format) known = undefined;
    const changed = changeTime(target.path);
    if (changed !== undefined && known?.changeTime === changed) return Object.assign(known, { isDoubted: false });

    const source = sourceOf(target, readBytes(target.path));
    const unit = known?.source === source ? known : this.#build(target, source);
    unit.changeTime = changed !== undefined && now() - changed > YOUNG_MS ? changed : undefined;
    this.#byPath.set(target.path, Object.assign(unit, { format, isDoubted: false }));
    return unit;
  }

  #build(target: Target, source: string): Unit {
    if (/\.json$/i.test(target.path))
      return Object.assign(blankUnit(source), { copyJson: jsonCopier(source, target.path) });
    const hasConstants = !target.isPackage && definedIn(source, this.options.define) !== undefined;
    if (!target.isEsm && !hasConstants && !/\.(?:[cm]?ts|[jt]sx)$/i.test(target.path)) {
      // Like Node, take it for CommonJS until its syntax shows otherwise.
      try {
        const unit = this.#wrap(target, source, { code: source });
        return /\bimport\s*\(/.test(source)
          ? this.#wrap(target, source, this.#compile(target, source, 'script'))
          : unit;
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
      }
    }
    return this.#wrap(target, source, this.#compile(target, source, target.isPackage ? 'package' : 'project'));
  }

  #compile(target: Target, source: string, kind: CompileRequest['kind']): Compiled {
    const { compiler, tsconfigOf, define } = this.options;
    const result = compiler.compile(requestFor(target, source, kind, tsconfigOf, define));
    if ('compiled' in result) return result.compiled;
    throw new SyntaxError(`${target.path}:${result.line}:${result.column}: ${result.error}`);
  }

  #wrap(target: Target, source: string, { code, ...compiled }: Compiled): Unit {
    const parameters = `__dlt, ${DYNAMIC_IMPORT}${target.isEsm ? '' : ', exports, require, module, __filename, __dirname'}`;
    const kind = `${compiled.hasAwait ? 'async ' : ''}function${compiled.imports ? '*' : ''}`;
    // The block lets a module declare a `__dirname` or a `require` of its own.
    const opening = `(${kind} (${parameters}) {${compiled.imports ? " 'use strict'; {" : ''}`;
    const closing = `\n${compiled.imports ? '} ' : ''}})`;
    const file = path.normalize(target.path);
    const debugged =
      this.options.isDebugged && !target.isPackage ? debuggable(file, source, compiled.map, opening.length) : undefined;
    const head = debugged ? opening : `${opening}\n`;
    const text = head + code + closing;
    const script = text + (debugged?.comment ?? '');
    const scriptOptions = {
      // Code that reads its callers' names from a trace expects a URL for an ES module.
      filename: target.isEsm && target.isPackage ? pathToFileURL(target.path).href : file,
      // Debuggers disagree on whether an offset applies before the source map or after it.
      lineOffset: debugged ? 0 : -1,
      importModuleDynamically: this.options.importInText(target.path),
    };
    const build = () => {
      if (target.isPackage) this.packageSize += text.length;
      return new Script(script, scriptOptions).runInThisContext() as Run;
    };
    // Most inert modules of a package never run, and the compiler has seen that V8 takes them.
    const run = target.isPackage && compiled.isInert ? builtAtFirstCall(build) : build();
    if (!target.isPackage && target.source === undefined)
      this.options.onProjectScript?.({
        file,
        source,
        code,
        map: compiled.map && sourceMapOf(compiled.map),
        offset: head.length,
        length: script.length,
      });
    return Object.assign(blankUnit(source), compiled, {
      map: debugged?.map ?? compiled.map,
      usesMeta: code.includes('__dlt.meta'),
      usesExports: !target.isEsm && /\b(?:exports|module)\b/.test(code),
      run,
      text,
    });
  }
}
