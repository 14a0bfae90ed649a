// The runner, which the command and the package's entry points load.
import { objectLayer } from '../config/layer.js';
import { loadProject } from '../config/load-project.js';
import type { Report } from '../model/report.js';
import { discardReportsOf } from '../reporters/old-reports.js';
import { runTests } from '../run/pipeline.js';
import { FEATURES } from './features.js';

/** What `UnitTests.run()` calls. */
export async function runWithOptions(options: unknown): Promise<Report> {
  const project = await loadProject(objectLayer('constructor', options, 'the UnitTests options', process.cwd()));
  discardReportsOf(project);
  return runTests(project, FEATURES);
}

export { requireValue } from '../config/user-file.js';
export { main } from './main.js';
