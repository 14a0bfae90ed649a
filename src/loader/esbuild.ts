// Runs esbuild, whose JavaScript the build copies into dist and whose binary is an optional dependency.
import { createRequire } from 'node:module';
import type * as Esbuild from 'esbuild';

/** esbuild keeps little between files, so by default it spends two fifths of its time collecting garbage. */
const TUNING = { GOGC: '800', GOMEMLIMIT: '512MiB' };

let esbuild: typeof Esbuild | undefined;

export function transform(source: string, options?: Esbuild.TransformOptions): Promise<Esbuild.TransformResult> {
  if (esbuild) return esbuild.transform(source, options);
  // The first call starts the binary at once, with this thread's variables. No test may inherit the added ones.
  const { env } = process;
  process.env = { ...env, ...TUNING };
  try {
    esbuild = createRequire(import.meta.filename)('#esbuild') as typeof Esbuild;
    return esbuild.transform(source, options);
  } finally {
    process.env = env;
  }
}
