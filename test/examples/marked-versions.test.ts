import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { marked as newMarked } from 'marked';
import { marked as oldMarked } from 'marked-old';
import { compareWithSpec } from '../../examples/markdown/compare-with-spec.js';
import { checkout, createProject } from '../project.js';

const differing = (marked, section) =>
  compareWithSpec(section, (text) => marked.parse(text, { gfm: false, async: false })).differing;

test('an upgrade of marked fails exactly the sections whose results changed', async (t) => {
  const project = createProject(t, {}, { packages: ['commonmark-spec'] });
  const copy = (from, to) => cpSync(path.join(checkout, from), path.join(project.root, to), { recursive: true });
  copy('examples/markdown', 'markdown');
  copy('node_modules/marked-old', 'node_modules/marked');

  const sections = [...project.read('markdown/conformance.ts').matchAll(/const (\w+) = .*section: '(.+)'/g)].map(
    ([, name, section]) => ({ name, before: differing(oldMarked, section), after: differing(newMarked, section) }),
  );
  const changed = sections.filter(({ before, after }) => !isDeepStrictEqual(before, after));
  assert.ok(sections.length >= 10 && changed.length > 0 && changed.length < sections.length);

  const first = await project.report();
  assert.deepEqual(first.summary, { passed: 0, new: sections.length, failed: 0, skipped: 0 });
  project.git('add', '.');

  project.remove('node_modules/marked');
  copy('node_modules/marked', 'node_modules/marked');
  const upgraded = await project.report();

  assert.equal(upgraded.exitCode, 1);
  assert.deepEqual(
    Object.fromEntries(upgraded.tests.map(({ name, status }) => [name, status])),
    Object.fromEntries(sections.map((section) => [section.name, changed.includes(section) ? 'failed' : 'passed'])),
  );
  for (const { name, after } of changed) {
    const { reason, logFile } = upgraded.byName[name];
    const logged = [...project.read(logFile).matchAll(/Example (\d+) differs/g)].map(([, number]) => Number(number));
    assert.deepEqual({ reason, logged }, { reason: 'differs', logged: after }, name);
  }
});
