import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { option, setting } from '../../src/options/row.js';
import { integer } from '../../src/options/shapes.js';
import { OPTIONS, SETTINGS } from '../../src/options/table.js';
import { checkout, createProject } from '../project.js';

test('a new row is all that an option or a setting needs', async (t) => {
  const use = { group: 'tests', moment: 'test', places: ['flag', 'config'], commands: ['doctor'] } as const;
  Object.assign(OPTIONS, { maxRetries: option(use, integer(0, 9), 2, 'How often to try again') });
  Object.assign(SETTINGS, { retries: setting(integer(0, 9)) });
  // Imported only now, so that they find the rows as if they had been written in the table.
  const { createProgram } = await import('../../src/cli/program.js');
  const { flagLayer, objectLayer } = await import('../../src/config/layer.js');
  const { loadProject } = await import('../../src/config/load-project.js');
  const { checkSettings } = await import('../../src/execution/worker/check-settings.js');
  const { logSettingsOf, runSettingsOf } = await import('../../src/run/run-settings.js');

  const program = createProgram('0');
  assert.match(program.helpInformation(), /--max-retries <n> +How often to try again \(default: 2\)/);
  const takers = program.commands.filter((command) => command.helpInformation().includes('--max-retries'));
  assert.deepEqual(
    takers.map((command) => command.name()),
    ['doctor'],
  );

  const { root } = createProject(t, {}, { git: false });
  const project = await loadProject(flagLayer({ root, maxRetries: '5' }));
  assert.equal(Reflect.get((await runSettingsOf(project)).worker, 'maxRetries'), 5);
  assert.match(logSettingsOf(project), /\["maxRetries",5\]/);
  assert.throws(() => flagLayer({ maxRetries: '10' }), /--max-retries must be a whole number from 0 to 9, but is 10\./);
  assert.throws(() => objectLayer('config', { maxRetry: 1 }, 'a.json', root), /Did you mean "maxRetries"/);
  assert.throws(() => objectLayer('personal', { maxRetries: 1 }, 'a.json', root), /Use a flag or the project's config/);

  assert.deepEqual(checkSettings({ retries: 1 }), { retries: 1 });
  assert.throws(() => checkSettings({ retries: 'x' }), /"retries" must be a whole number from 0 to 9, but is 'x'\./);
});

test('editors show the comment of a row for its setting', () => {
  const file = path.join(checkout, 'src/options/types.ts');
  const program = ts.createProgram([file], {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
    lib: ['lib.es5.d.ts'],
  });
  const checker = program.getTypeChecker();
  const declaration = program.getSourceFile(file)?.statements.find(ts.isInterfaceDeclaration);
  const comment =
    declaration && checker.getTypeAtLocation(declaration).getProperty('serial')?.getDocumentationComment(checker);
  assert.equal(ts.displayPartsToString(comment), 'Never runs beside another serial test.');
});

test('what an application imports holds neither the table nor the validator', () => {
  assert.doesNotMatch(readFileSync(path.join(checkout, 'dist/index.cjs'), 'utf8'), /valibot|includeFilePattern/);
});
