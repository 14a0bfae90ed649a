import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { ResolverFactory } from 'oxc-resolver';
import { decodeText } from '../log/decode.js';
import { IS_PLUG_N_PLAY } from '../model/plug-n-play.js';
import { changeTime, parseJson, readBytes } from './own-files.js';
import type { Tsconfig } from './tsconfig.js';

/** Which `exports` condition applies. */
export type Style = 'import' | 'require';

export interface Target {
  /** Modules with equal keys are one module: the path with any query, or the specifier. */
  key: string;
  /** `node`: a built-in, or this package, which stay loaded. `url`: such as `data:`, which only Node can load. */
  kind: 'file' | 'node' | 'url';
  path: string;
  /** What its extension or its package.json says. */
  isEsm: boolean;
  isPackage: boolean;
  /** The text that a hook gave in place of the file's. */
  source?: string;
}

type Rules = 'exact' | 'node' | 'source';

const TYPESCRIPT = /\.(?:[cm]?ts|tsx)$/i;
const OWN_PACKAGE = /^difflogtest(?:\/|$)/;
const SOURCE_EXTENSIONS = {
  extensions: ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '.json', '.node'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js', '.jsx'],
    '.jsx': ['.tsx', '.ts', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
};

const readJson = (file: string) => parseJson(decodeText(readBytes(file)), file);

const failure = (code: string, message: string) => Object.assign(new Error(message), { code });

export const isOwnPackage = (specifier: string): boolean => OWN_PACKAGE.test(specifier);

export const urlOf = ({ kind, key, path }: Target): string =>
  kind === 'file' ? pathToFileURL(path).href + key.slice(path.length) : key;

export const isTypeScript = (file: string): boolean => TYPESCRIPT.test(file);

/** TypeScript outside `"type": "module"` turns `import` into `require`. JavaScript that has `import` is an ES module. */
export function styleOf({ isEsm, path }: Pick<Target, 'isEsm' | 'path'>): Style {
  return isEsm || path.endsWith('.js') ? 'import' : 'require';
}

/** Installed JavaScript. Paths are real, so a linked workspace package counts as the project's own code. */
export const isPackageFile = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file) && !isTypeScript(file);

export function packageNameOf(file: string): string {
  return (/.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file)?.[1] ?? '').replace('\\', '/');
}

/** Equal requests are one object. There is no target if none was found. */
export interface Request {
  style: Style;
  specifier: string;
  importer: string;
  target?: Target;
}

/** Resolves as Node does for packages, and as a TypeScript bundler does for the project. */
export class Resolver {
  readonly #base = new ResolverFactory();
  readonly #variants = new Map<string, ResolverFactory>();
  /** One for each file, so that the many look-ups by its path compare no text. */
  readonly #targets = new Map<string, Target>();
  /** The files in one folder of a package mostly ask for the same few. */
  readonly #inPackages = new Map<string, Target>();
  readonly #moduleFolders = new Map<string, boolean>();

  constructor(private readonly tsconfigOf: (file: string) => Tsconfig) {}

  resolve(specifier: string, importer: string, style: Style): Target {
    if (!isPackageFile(importer)) return this.#resolve(specifier, importer, style);
    const key = `${style} ${path.dirname(importer)}\0${specifier}`;
    let target = this.#inPackages.get(key);
    if (!target) this.#inPackages.set(key, (target = this.#resolve(specifier, importer, style)));
    return target;
  }

  #resolve(specifier: string, importer: string, style: Style): Target {
    const bare = { key: specifier, path: specifier, isEsm: false, isPackage: true };
    if (isBuiltin(specifier)) return { ...bare, kind: 'node', key: specifier.replace(/^(?:node:)?/, 'node:') };
    if (specifier.startsWith('node:'))
      throw failure('ERR_UNKNOWN_BUILTIN_MODULE', `No such built-in module: ${specifier}`);
    if (isOwnPackage(specifier) || (IS_PLUG_N_PLAY && specifier === 'pnpapi')) return { ...bare, kind: 'node' };
    if (/^(?:data|https?|blob):/.test(specifier)) return { ...bare, kind: 'url', isEsm: true };

    // Only `import` takes URLs. In an absolute path, `?` and `#` belong to the names.
    const cut = style === 'import' && !path.isAbsolute(specifier) ? specifier.slice(1).search(/\?|#(?!.*\/)/) + 1 : 0;
    const [name, suffix] = cut > 0 ? [specifier.slice(0, cut), specifier.slice(cut)] : [specifier, ''];
    const request = name.startsWith('file:') ? fileURLToPath(name) : name;
    let found = this.#find(request, importer, style);
    if (!found) {
      // The file may have been written since the resolver last looked.
      this.#base.clearCache();
      found = this.#find(request, importer, style);
    }
    if (!found && style === 'import' && /^\.{0,2}\/.*%[\da-f]{2}/i.test(name)) {
      found = this.#find(fileURLToPath(new URL(name, pathToFileURL(importer))), importer, style);
    }
    if (found?.builtin) return this.resolve(found.builtin.resolved, importer, style);
    return this.targetAt(found?.path ?? this.#askNode(specifier, importer, style), suffix);
  }

  targetAt(file: string, suffix = ''): Target {
    const key = file + suffix;
    const known = this.#targets.get(key);
    if (known?.path === file) return known;
    const isEsm = /\.m[jt]s$/i.test(file) || (/\.[jt]sx?$/i.test(file) && this.#isInModulePackage(path.dirname(file)));
    const target: Target = { key, kind: 'file', path: file, isEsm, isPackage: isPackageFile(file) };
    this.#targets.set(key, target);
    return target;
  }

  #find(request: string, importer: string, style: Style) {
    const folder = path.dirname(importer);
    if (isPackageFile(importer)) {
      const found = this.#lookUp(folder, request, style === 'import' ? 'exact' : 'node', [style]);
      // A package may be given a file of the project, by the name that it has once it is built.
      const isOfProject = path.isAbsolute(request) && !isPackageFile(request);
      return found ?? (isOfProject ? this.#lookUp(folder, request, 'source', [style]) : undefined);
    }

    const tsconfig = this.tsconfigOf(importer);
    const isPath = request.startsWith('.') || path.isAbsolute(request);
    const requests = isPath ? [request] : [...tsconfig.aliases(request), request];
    for (const candidate of requests) {
      const prefersSource = isTypeScript(importer) && (isPath || candidate !== request);
      // A package that offers only the other style still loads.
      for (const condition of style === 'import' ? ['import', 'require'] : ['require', 'import']) {
        for (const rules of prefersSource ? (['source'] as const) : (['node', 'source'] as const)) {
          const found = this.#lookUp(folder, candidate, rules, [condition, ...tsconfig.conditions]);
          if (found) return found;
        }
      }
    }
    return undefined;
  }

  #lookUp(folder: string, request: string, rules: Rules, conditions: string[]) {
    const found = this.#variant(rules, conditions).sync(folder, request);
    return found.path !== undefined || found.builtin ? found : undefined;
  }

  #variant(rules: Rules, conditions: string[]): ResolverFactory {
    const key = `${rules} ${conditions.join(' ')}`;
    let resolver = this.#variants.get(key);
    if (!resolver) {
      resolver = this.#base.cloneWithOptions({
        conditionNames: ['node', 'node-addons', 'module-sync', ...conditions],
        fullySpecified: rules === 'exact',
        builtinModules: true,
        ...(rules === 'source' ? SOURCE_EXTENSIONS : { extensions: ['.js', '.json', '.node'] }),
      });
      this.#variants.set(key, resolver);
    }
    return resolver;
  }

  #isInModulePackage(folder: string): boolean {
    let isModule = this.#moduleFolders.get(folder);
    if (isModule === undefined) {
      const manifest = path.join(folder, 'package.json');
      const parent = path.dirname(folder);
      if (changeTime(manifest) !== undefined) isModule = (readJson(manifest) as { type?: string }).type === 'module';
      else isModule = parent !== folder && path.basename(parent) !== 'node_modules' && this.#isInModulePackage(parent);
      this.#moduleFolders.set(folder, isModule);
    }
    return isModule;
  }

  /** Packages probe for optional dependencies and read the error, so it has to be the one that Node gives. */
  #askNode(specifier: string, importer: string, style: Style): string {
    if (style === 'require' && isPackageFile(importer)) return createRequire(importer).resolve(specifier);
    const { error = '' } = this.#variant('node', [style]).sync(path.dirname(importer), specifier);
    if (/is not (?:exported|defined by "exports")/.test(error)) {
      const message = `'${specifier}' is not among the "exports" of its package, imported from ${importer}`;
      throw failure('ERR_PACKAGE_PATH_NOT_EXPORTED', message);
    }
    const what = /^[./#]|^file:/.test(specifier) || style === 'require' ? 'module' : 'package';
    const code = style === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND';
    throw failure(code, `Cannot find ${what} '${specifier}' imported from ${importer}`);
  }
}
