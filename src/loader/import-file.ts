import { createCompiler } from './compiler.js';
import { Loader, type LoaderOptions } from './loader.js';
import type { Namespace } from './namespace.js';
import { openLoader } from './open/open-loader.js';
import { isPackageFile } from './resolver.js';
import { FRAME, mapFrame } from './source-trace.js';

/** The files that were evaluated here, with those that they import. */
export const importedFiles = new Set<string>();

const onResolve: LoaderOptions['onResolve'] = ({ target, importer }) =>
  target && !(target.isPackage && isPackageFile(importer)) && importedFiles.add(target.path);

/** Puts the place in the source before the message, because the user is shown no trace. */
function locate(error: unknown, loader: Loader): unknown {
  if (!(error instanceof Error)) return error;
  for (const frame of error.stack?.split('\n') ?? []) {
    const [, , file = '', line] = FRAME.exec(mapFrame(frame, loader.units)) ?? [];
    if (!loader.units.known(file) || isPackageFile(file)) continue;
    return new Error(`${file}:${line}: ${error.message}`, { cause: error });
  }
  return error;
}

/**
 * Evaluates a file of the user's anew, in this process. `default` is a CommonJS file's `module.exports`.
 * With `takesPackages`, a package that it uses can load the project's files too.
 */
export async function importFile(file: string, root: string, { takesPackages = false } = {}): Promise<Namespace> {
  const compiler = createCompiler(root);
  const loader = new Loader({ root, compiler, onResolve, cannotTake: takesPackages ? () => undefined : undefined });
  if (takesPackages) openLoader(loader);
  try {
    return await loader.import(file);
  } catch (error) {
    throw locate(error, loader);
  } finally {
    compiler.close();
  }
}

/** As `importFile`, for a caller that cannot wait. */
export function requireFile(file: string, root: string): Namespace {
  const compiler = createCompiler(root);
  const loader = new Loader({ root, compiler, onResolve });
  try {
    const exports = loader.require(file) as Namespace | undefined;
    return exports?.__esModule ? exports : { default: exports };
  } catch (error) {
    throw locate(error, loader);
  } finally {
    compiler.close();
  }
}
