import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { readLog } from '../log-sections.js';
import { createProject, installedAt } from '../project.js';

const FILES = {
  'service/package.json': '{}',
  'service/tsconfig.json': JSON.stringify({
    compilerOptions: {
      target: 'es2021',
      module: 'node16',
      strict: true,
      isolatedModules: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      noCheck: true,
      types: [],
      rootDir: '.',
      outDir: 'dist',
    },
  }),
  'service/types.ts': 'export interface Options { rate: number }',
  'service/prices.ts': `import { singleton } from 'tsyringe'; @singleton() export class Prices { of(item: string) { return item.length; } }`,
  'service/user.ts': `import { Order } from './order'; const column = (..._: unknown[]) => {};
    export class User { @column last!: Order; @column name?: string; @column tags: string[] = []; @column role!: Role; }
    enum Role { Admin }`,
  'service/order.ts': `import { User } from './user'; const column = (..._: unknown[]) => {}; export class Order { @column owner!: User; }`,
  'service/main.ts': `import 'reflect-metadata'; import { container, inject, injectable } from 'tsyringe';
    import { Prices } from './prices'; import { Options } from './types'; import { User } from './user'; import { Order } from './order';
    @injectable() class Cart {
      static self = () => Cart;
      constructor(private prices: Prices, @inject('options') private options: Options) {}
      @Reflect.metadata('route', '/total') async total(item: string): Promise<number> { return this.prices.of(item) * this.options.rate; }
    }
    export async function run() {
      container.register('options', { useValue: { rate: 2 } });
      return [await container.resolve(Cart).total('tea'), Cart.self().name, Object.keys(new User()),
        Reflect.getMetadata('design:paramtypes', Cart).map((type: Function) => type.name),
        Reflect.getMetadata('design:returntype', Cart.prototype, 'total').name,
        ['last', 'name', 'tags', 'role'].map((key) => Reflect.getMetadata('design:type', User.prototype, key).name),
        (Reflect.getMetadata('design:type', Order.prototype, 'owner') ?? Object).name];
    }`,

  'monorepo/package.json': '{ "type": "module", "workspaces": ["*"] }',
  'monorepo/money/package.json':
    '{ "name": "money", "type": "module", "exports": { ".": "./src/index.ts", "./*": "./src/*.ts" } }',
  'monorepo/money/src/index.ts': `export * from './format.js';`,
  'monorepo/money/src/format.ts': `export enum Currency { Euro = 'EUR' } let calls = 0;
    export const format = (cents: number) => [cents / 100, Currency.Euro, ++calls].join(' ');`,
  'monorepo/shop/package.json': '{ "name": "shop", "type": "module" }',
  'monorepo/shop/main.ts': `import { format } from 'money'; import * as deep from 'money/format'; import * as direct from '../money/src/format';
    export const run = () => [format(150), deep.format(250), direct === deep];`,

  'scripts/package.json': '{}',
  'scripts/settings.json': '{ "width": 5 }',
  'scripts/lib/index.js': `sloppy = 010; module.exports = (text) => text.padStart(require('../settings').width, sloppy);`,
  'scripts/main.js': `#!/usr/bin/env node
    const pad = require('./lib');
    exports.run = () => { delete require.cache[require.resolve('./lib')]; return [pad('a'), require('./lib') === pad, module.loaded]; };
    if (require.main === module || process.argv[1] === __filename) throw new Error('Ran as a script.');`,

  'web/tsconfig.json': '{ "compilerOptions": { "jsx": "react-jsx" } }',
  'web/list.jsx': `export default ({ items }) => <>{items.map((item) => <li key={item}>{item}</li>)}</>;`,
  'web/main.tsx': `import { createContext, useContext, useState } from 'react'; import { renderToString } from 'react-dom/server'; import List from './list';
    const Theme = createContext('light');
    function Page<T,>({ items }: { items: T[] }) { const [shown] = useState(items); return <ul className={useContext(Theme)}><List items={shown} /></ul>; }
    export const run = () => [renderToString(<Theme.Provider value="dark"><Page items={['a', '<b>']} /></Theme.Provider>)];`,
};

/** By shape: its entry, and the folder whose tsconfig tsx should use. */
const ENTRIES = {
  service: 'service/main.ts',
  monorepo: 'monorepo/shop/main.ts',
  scripts: 'scripts/main.js',
  web: 'web/main.tsx',
};

test('projects of the usual shapes give what tsx or tsc gives, in a thread and in a process', async (t) => {
  const project = createProject(t, FILES, {
    packages: ['react', 'react-dom', 'reflect-metadata', 'tsyringe', 'typescript'],
  });
  symlinkSync(path.join(project.root, 'monorepo/money'), path.join(project.root, 'node_modules/money'), 'junction');
  for (const [name, entry] of Object.entries(ENTRIES)) {
    project.write({
      [`tests/${name}.ts`]: `import { registerUnittest } from 'difflogtest'; import { run } from '../${entry}';
        const ${name} = registerUnittest()(async () => JSON.stringify(await run()));`,
    });
  }
  const inThread = await project.report();
  const inProcess = await project.report(['--isolation', 'process']);

  const node = (...args: string[]) =>
    execFileSync(process.execPath, args, { cwd: project.root, env: project.env, encoding: 'utf8' });
  node(path.join(installedAt('typescript'), 'bin/tsc'), '--project', 'service');
  project.write({
    'tsconfig.json': '{ "extends": "./web/tsconfig.json", "compilerOptions": { "allowJs": true } }',
    'reference.mjs': `const results = {};
      for (const [name, entry] of ${JSON.stringify(Object.entries({ ...ENTRIES, service: 'service/dist/main.js' }))}) {
        results[name] = JSON.stringify(await (await import('./' + entry)).run());
      }
      console.log(JSON.stringify(results));`,
  });
  const reference = JSON.parse(node('--import', import.meta.resolve('tsx'), 'reference.mjs'));

  for (const name of Object.keys(ENTRIES)) {
    await t.test(`the ${name} project gives the same`, () => {
      const { status, isolation, error } = inThread.byName[name];
      assert.deepEqual([status, isolation], ['new', 'thread'], error);
      assert.equal(readLog(project, `tests/${name}/${name}`).output.slice(1, -1), reference[name]);
      const again = inProcess.byName[name];
      assert.equal(again.status, 'passed', again.error ?? again.diff);
    });
  }
});
