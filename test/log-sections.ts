// Reads the parts of a stored log, so that tests need not repeat its banners.
import type { Project } from './project.js';

export const IMPORTS = `import { getLogger, isUnittestMode, lruCache, registerUnittest, seedEverything } from 'difflogtest';
const logger = getLogger();
`;

export function sectionsOf(log: string): { lines: string; output: string } {
  const [, lines = '', output = ''] = log.split(/^# -+ #\n# -+ UNITTEST \w+ -+ #\n# -+ #\n/m);
  return { lines: lines.trimEnd(), output: output.trimEnd() };
}

/** `logPath` is inside the logs folder, without `.txt`. */
export function readLog(project: Project, logPath: string): { lines: string; output: string } {
  return sectionsOf(project.read(`unittest_logs/${logPath}.txt`));
}
