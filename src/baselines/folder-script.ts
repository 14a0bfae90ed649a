// From Node 22 on, a bare `node --test` takes the folder `@adapters/a.test.js` for a test file, and fails unless it runs.
import path from 'node:path';
import { isAdapterLog } from './log-path.js';
import type { LogsFolder } from './logs-folder.js';

const SCRIPT = 'index.js';
const TEXT =
  '// node --test takes this folder for a test file, and fails if it finds nothing to run. Commit this file.\n';

const scriptBeside = (logPath: string): string => `${path.posix.dirname(logPath)}/${SCRIPT}`;

export function writeFolderScript(folder: LogsFolder, logPath: string): void {
  if (!folder.read(scriptBeside(logPath))) folder.write(scriptBeside(logPath), TEXT);
}

/** The scripts that lie beside these logs. */
export function folderScriptsOf(folder: LogsFolder, logPaths: string[]): string[] {
  const scripts = logPaths.filter(isAdapterLog).map(scriptBeside);
  return [...new Set(scripts)].filter((script) => folder.read(script));
}

/** Those of the scripts that are the last file in their folder. */
export function loneFolderScriptsOf(folder: LogsFolder, logPaths: string[]): string[] {
  return folderScriptsOf(folder, logPaths).filter(
    (script) => folder.list(`${path.posix.dirname(script)}/`).length === 1,
  );
}
