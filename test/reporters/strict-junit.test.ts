import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { checkout, createProject } from '../project.js';

test(
  "the manual's sed line takes file and line from test cases, and nothing else",
  { skip: process.platform !== 'linux' },
  async (t) => {
    const manual = readFileSync(path.join(checkout, 'docs/reference/commands.md'), 'utf8');
    const project = createProject(t, {
      'a.ts': `import { registerUnittest } from 'difflogtest';
export const fine = registerUnittest()(() => 1);
export const broken = registerUnittest()(() => { throw new Error('at file="x" line="3"'); });`,
    });
    await project.run(['--reporter', 'junit=junit.xml']);
    const before = project.read('junit.xml');
    const places = / file="a\.ts" line="[23]"/g;
    assert.equal(before.match(places)?.length, 2);
    execSync(/`(sed [^`]+)`/.exec(manual)?.[1] ?? 'false', { cwd: project.root });
    assert.equal(project.read('junit.xml'), before.replace(places, ''));
  },
);
