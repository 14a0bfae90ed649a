import path from 'node:path';

/** Where `regress` keeps its records. */
export function recordsDirOf(root: string): string {
  return path.resolve(root, process.env.DIFFLOGTEST_RECORDS_DIR || path.join('.difflogtest', 'records'));
}
