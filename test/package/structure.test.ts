import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { checkout } from '../project.js';

test('no module imports itself, however indirectly, and even for its types', () => {
  const files = ['src', 'replacements'].flatMap((folder) =>
    fs
      .readdirSync(path.join(checkout, folder), { recursive: true, encoding: 'utf8' })
      .map((file) => path.join(folder, file)),
  );
  const byStem = new Map(
    files.filter((file) => /\.tsx?$/.test(file)).map((file) => [file.replace(/\.tsx?$/, '.js'), file]),
  );
  const cleared = new Set<string>();
  const circles: string[] = [];
  const visit = (file: string, above: string[]) => {
    if (above.includes(file)) circles.push([...above.slice(above.indexOf(file)), file].join(' → '));
    if (above.includes(file) || cleared.has(file)) return;
    for (const { fileName } of ts.preProcessFile(fs.readFileSync(path.join(checkout, file), 'utf8')).importedFiles) {
      const imported = byStem.get(path.join(path.dirname(file), fileName));
      if (imported) visit(imported, [...above, file]);
    }
    cleared.add(file);
  };
  for (const file of byStem.values()) visit(file, []);
  assert.ok(cleared.size > 200);
  assert.deepEqual(circles, []);
});

test("without the facts' folder and their line in the list of features, the rest compiles", (t) => {
  const copy = fs.mkdtempSync(path.join(tmpdir(), 'difflogtest-'));
  t.after(() => fs.rmSync(copy, { recursive: true }));
  for (const name of ['src', 'replacements', 'package.json', 'tsconfig.json']) {
    fs.cpSync(path.join(checkout, name), path.join(copy, name), { recursive: true });
  }
  fs.symlinkSync(path.join(checkout, 'node_modules'), path.join(copy, 'node_modules'), 'junction');
  fs.rmSync(path.join(copy, 'src/features/facts'), { recursive: true });
  const list = path.join(copy, 'src/cli/features.ts');
  fs.writeFileSync(list, fs.readFileSync(list, 'utf8').replace(/^.*\bfacts\b.*\n/gm, ''));
  const { status, stdout } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc'], {
    cwd: copy,
    encoding: 'utf8',
  });
  assert.deepEqual([status, stdout], [0, '']);
});
