import { createRequire } from 'node:module';
import path from 'node:path';
import { createFilesMatcher, createPathsMatcher, getTsconfig, parseTsconfig } from 'get-tsconfig';
import type { TsConfigJson, TsConfigResult } from 'get-tsconfig';
import { decodeText } from '../log/decode.js';
import { messageOf } from '../model/user-error.js';
import { readBytes } from './own-files.js';

/** The compiler options that change what the code does. */
const EMIT_OPTIONS = [
  'emitDecoratorMetadata',
  'experimentalDecorators',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
  'strict',
  'strictNullChecks',
  'target',
  'useDefineForClassFields',
  'verbatimModuleSyntax',
] as const;

export type EmitOptions = Pick<TsConfigJson.CompilerOptions, (typeof EMIT_OPTIONS)[number]> & {
  /** Set where `tsc` writes CommonJS without `esModuleInterop`: by the flag, or by its default. */
  interop?: 'off' | 'unset';
};

export interface Tsconfig {
  emit: EmitOptions;
  conditions: string[];
  /** The paths that `paths` and `baseUrl` offer for a specifier. */
  aliases(specifier: string): string[];
}

const NO_TSCONFIG: Tsconfig = { emit: {}, conditions: [], aliases: () => [] };

/** get-tsconfig asks its cache before the disk. Answering there lets it read UTF-16, as `tsc` does. */
class DecodingCache extends Map<string, string> {
  override get(key: string): string | undefined {
    const file = /^readFileSync:(.*):utf8$/.exec(key)?.[1];
    if (file !== undefined && !this.has(key)) this.set(key, decodeText(readBytes(file)));
    return super.get(key);
  }
}

/** The major version of the project's TypeScript, or 0 if it has none. */
function typeScriptVersion(tsconfig: string): number {
  try {
    const manifest = readBytes(createRequire(tsconfig).resolve('typescript/package.json'));
    return parseInt((JSON.parse(manifest.toString()) as { version: string }).version);
  } catch {
    return 0;
  }
}

/** The flag is on by default from TypeScript 6, and with any `module` that is named for Node. */
function interopOf({ path: file, config }: TsConfigResult): EmitOptions['interop'] {
  const { module = '', esModuleInterop } = config.compilerOptions ?? {};
  if (esModuleInterop === false) return /^(?:commonjs|node)/i.test(module) ? 'off' : undefined;
  return !esModuleInterop && /^commonjs$/i.test(module) && typeScriptVersion(file) < 6 ? 'unset' : undefined;
}

function describe(found: TsConfigResult): Tsconfig {
  const options = found.config.compilerOptions ?? {};
  const emit = Object.fromEntries(EMIT_OPTIONS.filter((name) => name in options).map((name) => [name, options[name]]));
  const interop = interopOf(found);
  return {
    emit: interop ? { ...emit, interop } : emit,
    conditions: options.customConditions ?? [],
    aliases: createPathsMatcher(found) ?? NO_TSCONFIG.aliases.bind(undefined),
  };
}

/** Finds the tsconfig that governs a file: the nearest, or the one among its `references` that includes the file. */
export function createTsconfigLookup(): (file: string) => Tsconfig {
  const cache = new DecodingCache();
  const byFolder = new Map<string, (file: string) => Tsconfig>();

  function lookupIn(folder: string): (file: string) => Tsconfig {
    const nearest = getTsconfig(folder, 'tsconfig.json', cache) ?? getTsconfig(folder, 'jsconfig.json', cache);
    if (!nearest) return () => NO_TSCONFIG;
    const own = describe(nearest);
    const references = (nearest.config.references ?? []).flatMap((reference) => {
      const target = path.resolve(path.dirname(nearest.path), reference.path);
      // A reference to a folder is another project, whose files find it as their nearest.
      if (!target.endsWith('.json')) return [];
      const found = { path: target, config: parseTsconfig(target, cache) };
      return [{ includes: createFilesMatcher(found), tsconfig: describe(found) }];
    });
    return (file) => references.find(({ includes }) => includes(file))?.tsconfig ?? own;
  }

  return (file) => {
    const folder = path.dirname(file);
    try {
      const lookup = byFolder.get(folder) ?? lookupIn(folder);
      byFolder.set(folder, lookup);
      return lookup(file);
    } catch (error) {
      throw new Error(`The tsconfig.json for ${file} cannot be read: ${messageOf(error)}`, { cause: error });
    }
  };
}
