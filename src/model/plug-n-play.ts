// Under Yarn's Plug'n'Play there is no node_modules: packages lie in zip files, which Yarn's runtime teaches Node to read.
import { createRequire } from 'node:module';
import path from 'node:path';

export const IS_PLUG_N_PLAY = process.versions.pnp !== undefined;

/** Yarn's runtime, which also lists every installed package. */
export const PLUG_N_PLAY_FILE = '.pnp.cjs';

interface PlugNPlay {
  resolveToUnqualified(request: string, issuer: string): string | null;
}

const api = () => createRequire(import.meta.filename)('pnpapi') as PlugNPlay;

/** NODE_OPTIONS for a thread of our own: none of the user's, but what it takes to find packages. */
export function ownNodeOptions(): string {
  if (!IS_PLUG_N_PLAY) return '';
  return `--require ${JSON.stringify(createRequire(import.meta.filename).resolve('pnpapi'))}`;
}

/** The folder of a package that the code in `from` may import. Undefined if there is none. */
export function pluggedPackage(name: string, from: string): string | undefined {
  try {
    return api().resolveToUnqualified(`${name}/`, from + path.sep) ?? undefined;
  } catch (error) {
    if (error instanceof Error && 'pnpCode' in error) return undefined;
    throw error;
  }
}
