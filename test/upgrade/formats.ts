import type { TestContext } from 'node:test';
import { createProject, type Files, type ProjectOptions } from '../project.js';

export const RECORD = 'unittest_logs/format.json';
export const log = (name: string) => `unittest_logs/a/${name}.txt`;

/** Format 1 hides this private field, and format 2 shows it. */
export const due = (month = 2) => `new (class Due { day = 4; #month = ${month}; })()`;
export const SHOWN = /#month: 2/;

/** A test is its body, or its body and its settings. */
export const source = (tests: Record<string, string | [body: string, settings: string]>) =>
  `import { getLogger, registerUnittest } from 'difflogtest';\n` +
  Object.entries(tests)
    .map(([name, each]) => [name, ...[each].flat()])
    .map(
      ([name, body, settings = '{}']) => `export const ${name} = registerUnittest({}, ${settings})(() => ${body});\n`,
    )
    .join('');

/** A project with the logs of a run in format 1, and no record, as the first release left them. */
export async function inFormat1(t: TestContext, files: Files, options: ProjectOptions = {}) {
  const project = createProject(t, { ...files, [RECORD]: '{ "version": 1 }' }, options);
  await project.run();
  project.remove(RECORD);
  if (options.git ?? true) {
    project.git('add', '.');
    project.git('commit', '-qm', 'Format 1');
  }
  return project;
}
