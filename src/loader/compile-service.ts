import { join } from 'node:path';
import { compile } from './compile.js';
import { cacheHashOf, cacheKeyOf, requestFor, sourceOf } from './compiled.js';
import type { CacheEntry, CompileRequest, CompileResult, CompilerFailure } from './compiled.js';
import type { CompilerLine, CompilerTask } from './compiler.js';
import { openCache, type Cache } from './disk-cache.js';
import { readBytes } from './own-files.js';
import { isTypeScript, Resolver, styleOf, type Target } from './resolver.js';
import { createTsconfigLookup } from './tsconfig.js';

/** Enough to keep esbuild busy. */
const AT_ONCE = 8;

/**
 * Compiles for loaders in other threads, where nothing that a test did to its globals can change the result.
 * It works ahead of them too, on what each compiled module imports.
 */
export class CompileService {
  readonly #cache: Cache;
  readonly #tsconfigOf = createTsconfigLookup();
  readonly #resolver = new Resolver(this.#tsconfigOf);
  readonly #running = new Map<string, Promise<CompileResult | CompilerFailure>>();
  readonly #seen = new Set<string>();
  /** Both have the next last. Imports go first, since they are certain to be needed. */
  readonly #imports: (() => Target)[] = [];
  #guesses: { file: string; resolve: () => Target }[] = [];
  #ahead = 0;

  /** `takesPackages` is false where Node loads them. */
  constructor(
    private readonly root: string,
    private readonly options: { takesPackages: boolean },
  ) {
    this.#cache = openCache(root);
  }

  serve({ port, answered }: CompilerLine): void {
    port.on('message', ({ request, hash }: CompilerTask) => {
      void this.#compile(request, hash).then((result) => {
        port.postMessage(result);
        Atomics.store(answered, 0, 1);
        Atomics.notify(answered, 0);
      });
    });
  }

  /** Names the files, from the root, that will probably be asked for, in place of those named before. */
  expect(files: string[]): void {
    this.#seen.clear();
    this.#guesses = files.toReversed().map((file) => {
      const absolute = join(this.root, file);
      return { file, resolve: () => this.#resolver.resolve(absolute, absolute, 'import') };
    });
    this.#workAhead();
  }

  /** Gives up the expected files that are not among these. */
  narrowTo(files: Set<string>): void {
    this.#guesses = this.#guesses.filter(({ file }) => files.has(file));
  }

  #compile(request: CompileRequest, hash: string): Promise<CompileResult | CompilerFailure> {
    const key = hash + request.path;
    let running = this.#running.get(key);
    if (!running) {
      running = this.#readOrCompile(request, hash).finally(() => this.#running.delete(key));
      this.#running.set(key, running);
    }
    return running;
  }

  async #readOrCompile(request: CompileRequest, hash: string): Promise<CompileResult | CompilerFailure> {
    const { path } = request;
    const entry = this.#cache.read<CacheEntry>(cacheKeyOf(request));
    if (entry?.hash === hash) return { compiled: entry.compiled };
    const result = await compile(request);
    if (!('compiled' in result)) return result;
    this.#cache.write(cacheKeyOf(request), { hash, compiled: result.compiled } satisfies CacheEntry);
    for (const { specifier } of result.compiled.imports?.toReversed() ?? [])
      this.#imports.push(() => this.#resolver.resolve(specifier, path, styleOf(request)));
    this.#workAhead();
    return result;
  }

  #workAhead(): void {
    for (let resolve; this.#ahead < AT_ONCE && (resolve = this.#imports.pop() ?? this.#guesses.pop()?.resolve);) {
      this.#ahead++;
      // Whatever goes wrong here goes wrong again in the test, which reports it.
      void Promise.allSettled([this.#precompile(resolve)]).then(() => {
        this.#ahead--;
        this.#workAhead();
      });
    }
  }

  async #precompile(resolve: () => Target): Promise<void> {
    const target = resolve();
    const needsCompiling = target.kind === 'file' && (target.isEsm || isTypeScript(target.path));
    if (!needsCompiling || this.#seen.has(target.path) || (target.isPackage && !this.options.takesPackages)) return;
    this.#seen.add(target.path);
    const source = sourceOf(target, readBytes(target.path));
    const request = requestFor(target, source, target.isPackage ? 'package' : 'project', this.#tsconfigOf);
    await this.#compile(request, cacheHashOf(request));
  }
}
