import { compile } from './compile.js';
import { cacheHashOf, requestFor, sourceOf } from './compiled.js';
import type { CacheEntry } from './compiled.js';
import { openCache } from './disk-cache.js';
import { styleOf } from './exports.js';
import { readBytes } from './own-files.js';
import { isTypeScript, Resolver } from './resolver.js';
import type { Target } from './resolver.js';
import { createTsconfigLookup } from './tsconfig.js';

/** Enough to keep esbuild busy. */
const AT_ONCE = 8;

/** Fills the cache for these files and the modules that they import, until `isWanted` says no more. */
export async function precompile(root: string, files: string[], isWanted: () => boolean): Promise<void> {
  const cache = openCache(root);
  const tsconfigOf = createTsconfigLookup();
  const resolver = new Resolver(tsconfigOf);
  const seen = new Set<string>();
  /** The next is last, so that a file's imports come before the next file. */
  const wanted = files.map((file) => () => resolver.resolve(file, file, 'import')).reverse();

  async function take(target: Target): Promise<void> {
    const needsCompiling = target.kind === 'file' && (target.isEsm || isTypeScript(target.path));
    if (!needsCompiling || seen.has(target.path)) return;
    seen.add(target.path);
    const request = requestFor(
      target,
      sourceOf(target, readBytes(target.path)),
      target.isPackage ? 'package' : 'project',
      tsconfigOf,
    );
    const hash = cacheHashOf(request);
    if (cache.read<CacheEntry>(target.path)?.hash === hash) return;
    const result = await compile(request);
    if (!('compiled' in result)) return;
    cache.write(target.path, { hash, compiled: result.compiled } satisfies CacheEntry);
    for (const { specifier } of result.compiled.imports ?? [])
      wanted.push(() => resolver.resolve(specifier, target.path, styleOf({ target })));
  }

  while (wanted.length > 0 && isWanted()) {
    // Whatever goes wrong here goes wrong again in the test, which reports it.
    await Promise.allSettled(wanted.splice(-AT_ONCE).map(async (resolve) => take(resolve())));
  }
}
