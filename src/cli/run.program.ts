// What the package's entry points load when they need the runner.
import { objectLayer } from '../config/layer.js';
import { loadProject } from '../config/load-project.js';
import type { Report } from '../model/report.js';
import { runTests } from '../run/pipeline.js';
import { FEATURES } from './features.js';

/** What `UnitTests.run()` calls. */
export async function runWithOptions(options: unknown): Promise<Report> {
  return runTests(
    await loadProject(objectLayer('constructor', options, 'the UnitTests options', process.cwd())),
    FEATURES,
  );
}

export { requireValue } from '../config/user-file.js';
