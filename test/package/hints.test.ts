import assert from 'node:assert/strict';
import { test } from 'node:test';
import { installCommand } from '../../src/model/own-command.js';

test('a hint to install a package names the package manager that started the run', () => {
  const agents = ['npm/10.8.2 node/v20', 'pnpm/9.1.0 npm/? node/v20', 'yarn/4.1.0 npm/?', 'bun/1.2.0 npm/?', ''];
  assert.deepEqual(
    agents.map((agent) => installCommand('ioredis', agent)),
    ['npm install --save-dev', 'pnpm add --save-dev', 'yarn add --dev', 'bun add --dev', 'npm install --save-dev'].map(
      (command) => `${command} ioredis`,
    ),
  );
});
