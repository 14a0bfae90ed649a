import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { build, type Plugin } from 'esbuild';
import { blocksOf } from '../docs/manual.js';
import { createProject } from '../project.js';

const { strip } = createRequire(import.meta.url)('difflogtest/strip') as { strip: { esbuild(): Plugin } };

test("stripped, the guide's example is within 20 bytes of one that never had a test", async (t) => {
  const main = (file: string) => `import { total } from './${file}.js'; console.log(total({ prices: [1, 2] }));`;
  const { root } = createProject(
    t,
    {
      'total.ts': blocksOf('docs/guide/shipping.md').find(({ file }) => file === 'total.ts')?.text ?? '',
      'plain.ts': 'export const total = ({ prices }) => prices.reduce((sum, each) => sum + each, 0);',
      'beside.ts': main('total'),
      'apart.ts': main('plain'),
    },
    { git: false },
  );
  for (const platform of ['browser', 'node'] as const) {
    const sizeOf = async (entry: string, plugins: Plugin[] = []) => {
      const options = { absWorkingDir: root, entryPoints: [entry], bundle: true, minify: true, platform, plugins };
      const { outputFiles } = await build({ ...options, format: 'esm', write: false });
      return outputFiles[0]?.contents.length ?? NaN;
    };
    const [apart, beside] = [await sizeOf('apart.ts'), await sizeOf('beside.ts')];
    const stripped = await sizeOf('beside.ts', [strip.esbuild()]);
    t.diagnostic(`${platform}: ${apart} bytes apart, ${beside} beside, ${stripped} stripped`);
    assert.ok(stripped <= apart + 20 && apart + 20 < beside);
  }
});
