// Finds and loads the user's modules and JSON files that run in the command: config, rules, set-up and reporters.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ResolverFactory } from 'oxc-resolver';
import { importedFiles, importFile, requireFile } from '../loader/import-file.js';
import { decodeText } from '../log/decode.js';
import { isFile } from '../model/paths.js';
import { messageOf, UserError } from '../model/user-error.js';

function isJson(file: string): boolean {
  return path.extname(file).toLowerCase() === '.json';
}

/** The file of a module that an option names, by a path from `folder` or as a package installed there. */
export function findModule(name: string, folder: string): string | undefined {
  const file = path.resolve(folder, name);
  if (isFile(file)) return file;
  for (const style of ['import', 'require']) {
    const conditionNames = ['node', 'node-addons', 'module-sync', style];
    const found = new ResolverFactory({ conditionNames }).sync(folder, name).path;
    if (found) return found;
  }
  return undefined;
}

function readJson(file: string): unknown {
  importedFiles.add(file);
  const text = decodeText(readFileSync(file));
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error).replace(/at position (\d+).*/, (_, position: string) => {
      return `at line ${text.slice(0, Number(position)).split('\n').length}`;
    });
    // V8 quotes the text around the fault, line breaks included.
    throw new SyntaxError(message.replace(/\s*\n\s*/g, ' '), { cause: error });
  }
}

function defaultExport(namespace: Record<string, unknown>): unknown {
  if (namespace.default === undefined) throw new Error('it has no default export.');
  return namespace.default;
}

function loadError(file: string, error: unknown): UserError {
  return new UserError(`Cannot load ${file}: ${messageOf(error)}`, { cause: error });
}

/** The contents of a JSON file, or the default export of a module. */
export async function importValue(file: string, root: string, options?: { takesPackages: boolean }): Promise<unknown> {
  try {
    return isJson(file) ? readJson(file) : await defaultExport(await importFile(file, root, options));
  } catch (error) {
    throw loadError(file, error);
  }
}

/** As `importValue`, for a module without top-level await. */
export function requireValue(file: string, root: string): unknown {
  try {
    return isJson(file) ? readJson(file) : defaultExport(requireFile(file, root));
  } catch (error) {
    throw loadError(file, error);
  }
}
