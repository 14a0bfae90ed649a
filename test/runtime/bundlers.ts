// Each bundler as a project would set it up, with nothing that is there for this package's sake.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import * as esbuild from 'esbuild';
import { installedAt } from '../project.js';

export type Target = 'node-esm' | 'node-cjs' | 'browser' | 'edge';
type Bundler = (entry: string, target: Target) => Promise<{ code: string; warnings: string[] }>;

const require = createRequire(path.join(installedAt('webpack'), '..', 'index.js'));
const isNode = (target: Target) => target.startsWith('node');
const formatOf = (target: Target) => (target === 'node-esm' ? 'esm' : target === 'node-cjs' ? 'cjs' : 'iife');
const EDGE_CONDITIONS = ['edge-light', 'worker', 'browser'];

const withEsbuild: Bundler = async (entry, target) => {
  const { outputFiles, warnings } = await esbuild.build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    logLevel: 'silent',
    format: formatOf(target),
    platform: isNode(target) ? 'node' : target === 'edge' ? 'neutral' : 'browser',
    conditions: target === 'edge' ? EDGE_CONDITIONS : undefined,
  });
  return { code: outputFiles.map(({ text }) => text).join(''), warnings: warnings.map(({ text }) => text) };
};

const withRollup: Bundler = async (input, target) => {
  const { rollup } = require('rollup') as typeof import('../packages/node_modules/rollup/dist/rollup.js');
  const { nodeResolve } = require('@rollup/plugin-node-resolve') as {
    nodeResolve: (options: object) => { name: string };
  };
  const warnings: string[] = [];
  const exportConditions = isNode(target) ? ['node'] : target === 'edge' ? EDGE_CONDITIONS : ['browser'];
  const plugins = [nodeResolve({ exportConditions })];
  const bundle = await rollup({ input, plugins, onwarn: ({ message }) => warnings.push(message) });
  return { code: (await bundle.generate({ format: formatOf(target) })).output[0].code, warnings };
};

const withVite: Bundler = async (input, target) => {
  type Vite = typeof import('../packages/node_modules/vite/dist/node/index.js');
  const vite = (await import(pathToFileURL(require.resolve('vite')).href)) as Vite;
  const warnings: string[] = [];
  const warn = (message: string) => void warnings.push(message);
  const built = await vite.build({
    root: path.dirname(input),
    configFile: false,
    customLogger: { ...vite.createLogger('silent'), warn, warnOnce: warn },
    ssr: { noExternal: true, target: target === 'edge' ? 'webworker' : 'node' },
    build: {
      write: false,
      minify: false,
      ssr: target !== 'browser',
      rollupOptions: { input, output: { format: formatOf(target) } },
    },
  });
  return { code: (built as { output: [{ code: string }] }).output[0].code, warnings };
};

const withWebpack: Bundler = async (entry, target) => {
  const webpack = require('webpack') as typeof import('../packages/node_modules/webpack/types.js');
  const output = { path: `${entry}.webpack`, filename: `${target}.js`, module: target === 'node-esm' };
  const stats = await new Promise<{ errors: Error[]; warnings: Error[] } | undefined>((resolve, reject) =>
    webpack(
      {
        entry,
        output,
        mode: 'production',
        target: isNode(target) ? 'node20' : target === 'edge' ? 'webworker' : 'web',
        experiments: { outputModule: output.module },
        optimization: { minimize: false },
      },
      (error, result) => (error ? reject(error) : resolve(result?.compilation)),
    ),
  );
  const code = readFileSync(path.join(output.path, output.filename), 'utf8');
  return { code, warnings: [...(stats?.errors ?? []), ...(stats?.warnings ?? [])].map(({ message }) => message) };
};

export const BUNDLERS = { esbuild: withEsbuild, Rollup: withRollup, Vite: withVite, webpack: withWebpack };
