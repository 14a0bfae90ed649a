// Builds what applications import as ES modules, once for Node and once for browsers and edge runtimes.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { init, parse } from 'es-module-lexer';

const root = path.resolve(import.meta.dirname, '..');

/** Takes `x.web.ts` in place of `x.ts`, and lets an import of Node's go if nothing uses it. */
const forTheWeb = {
  name: 'for-the-web',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false }));
    bundler.onResolve({ filter: /^\..*\.[jt]s$/ }, ({ path: specifier, resolveDir }) => {
      const variant = path.resolve(resolveDir, specifier.replace(/\.[jt]s$/, '.web.ts'));
      return existsSync(variant) ? { path: variant } : undefined;
    });
  },
};

/** Replaces `import.meta`, and hides `createRequire`, which webpack would try to follow. */
const forNode = {
  name: 'for-node',
  setup(bundler) {
    const ownFile = path.join(root, 'src/runtime/own-file.ts');
    bundler.onResolve({ filter: /^(?:node:module|own-file)$/ }, () => ({ path: ownFile }));
    // esbuild's `inject` would tie the file to every chunk.
    bundler.onLoad({ filter: /\.ts$/ }, ({ path: file }) => {
      const text = readFileSync(file, 'utf8');
      if (file === ownFile || !text.includes('import.meta.')) return undefined;
      // An application's bundle cannot reach dist/lib, so a library is copied in, and still evaluated at first use.
      const code = text.replaceAll("createRequire(import.meta.filename)('#lib/", "require('");
      return {
        contents: `import { ownFile as __ownFile, ownFolder as __ownFolder } from 'own-file';${code}`,
        loader: 'ts',
      };
    });
  },
};

const PLATFORMS = {
  node: {
    platform: 'node',
    target: 'node20.19',
    plugins: [forNode],
    define: { 'import.meta.filename': '__ownFile', 'import.meta.dirname': '__ownFolder' },
  },
  web: { platform: 'browser', target: 'es2022', plugins: [forTheWeb] },
};

/** esbuild imports chunks for the order of their side effects. These have none, and bundlers warn of such an import. */
function withoutBareImports(text) {
  const bare = parse(text)[0].filter(({ ss, s }) => text.slice(ss, s) === 'import "');
  return bare.reduceRight((rest, { ss, se }) => rest.slice(0, ss) + rest.slice(se + ';\n'.length), text);
}

async function buildFor(platform) {
  // Bundlers drop whole files best. As entry points, the modules behind the index each get a chunk of their own.
  const parts = parse(readFileSync(path.join(root, 'src/index.ts'), 'utf8'))[0].map(({ n }) =>
    path.posix.join('src', n),
  );
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [
      { out: 'index', in: './src/index.ts' },
      { out: 'facts', in: `./src/features/facts/api.${platform}.ts` },
      ...[...new Set(parts)].map((part, index) => ({ out: `part-${index}`, in: `./${part}` })),
    ],
    outdir: `dist/${platform}`,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    write: false,
    ...PLATFORMS[platform],
  });
  const files = outputFiles
    .filter((file) => !path.basename(file.path).startsWith('part-'))
    .map((file) => ({ path: file.path, text: withoutBareImports(file.text) }));
  const ofNode = files.flatMap(({ text }) => parse(text)[0]).find(({ n }) => n?.startsWith('node:'));
  if (platform === 'web' && ofNode) throw new Error(`An export needs ${ofNode.n}. Give its file a *.web.ts beside it.`);
  return { folder: path.join(root, 'dist', platform), files };
}

export async function buildRuntimeModules() {
  await init;
  return Promise.all(Object.keys(PLATFORMS).map(buildFor));
}
