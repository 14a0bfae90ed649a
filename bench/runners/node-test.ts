import type { Runner } from './runner.js';
import { snapshotTests } from './snapshot-tests.js';

// Node 20 has no t.assert.snapshot. This does the same work: one stored file a test file, compared as JSON text.
const SNAPSHOTS = `import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';

export function snapshotsOf(testFile: string) {
  const file = \`\${testFile}.snapshot\`;
  const record = process.env.RECORD_SNAPSHOTS !== undefined;
  const stored: Record<string, string> = record ? {} : JSON.parse(readFileSync(file, 'utf8'));
  return (name: string, value: unknown) => {
    const text = JSON.stringify(value, null, 2);
    if (record) writeFileSync(file, JSON.stringify(Object.assign(stored, { [name]: text })));
    assert.equal(text, stored[name]);
  };
}
`;

const HEADER = `import { test } from 'node:test';
import { snapshotsOf } from '../snapshots';
const matchSnapshot = snapshotsOf(import.meta.filename);`;

export const nodeTest: Runner = {
  name: 'node:test',
  packages: ['tsx'],
  files: (suite) => ({
    ...snapshotTests(suite, HEADER, (name) => `matchSnapshot('${name}', actual);`),
    'snapshots.ts': SNAPSHOTS,
    'record.env': 'RECORD_SNAPSHOTS=1\n',
  }),
  command: ({ workers, record }, suite) => [
    process.execPath,
    ...(record ? ['--env-file=record.env'] : []),
    '--import=tsx',
    '--test',
    '--test-reporter=spec',
    `--test-concurrency=${workers}`,
    ...suite.testFiles.map((file) => `${file.path}.test.ts`),
  ],
  passed: /^ℹ pass (\d+)/m,
};
