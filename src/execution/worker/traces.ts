// Stack traces: the ones that a test's code sees, and the one that is shown when it fails.
import path from 'node:path';
import { isPackageFile } from '../../loader/resolver.js';
import { FRAME, mapFrame } from '../../loader/source-trace.js';
import type { Units } from '../../loader/units.js';
import { readError } from '../../log/read-error.js';
import { relativePath } from '../../model/paths.js';

const errorToString = (error: unknown): string => Error.prototype.toString.call(error);

/** Enough that the project's frames are not pushed out by those of packages and the loader. */
const TRACE_LIMIT = 30;

/** Makes `error.stack` give lines of the source, and leave out the frames that depend on where the test runs. */
export function installTraces(units: Units): void {
  const isTheTests = (site: NodeJS.CallSite) => {
    const file = site.getFileName();
    return !!file && !file.startsWith('node:') && !file.startsWith(import.meta.dirname);
  };
  Error.stackTraceLimit = TRACE_LIMIT;
  Error.prepareStackTrace = (error, sites) => {
    const frames = sites
      .filter(isTheTests)
      .map((site) => mapFrame(`    at ${(site as { toString(): string }).toString()}`, units));
    return [errorToString(error), ...frames].join('\n');
  };
}

/** The error, then the project's own frames, with paths from the root. */
export function describeError(error: unknown, root: string, units: Units): string {
  const { text, stack } = readError(error);
  const frames = stack.split('\n').flatMap((frame) => {
    const [, before, file, line, column, after] = FRAME.exec(frame) ?? [];
    if (file === undefined || units.known(file) === undefined || isPackageFile(file)) return [];
    const place = `${relativePath(root, file)}:${line}:${column}`;
    // V8 names a module's top level after the loader's wrapper.
    return before?.includes('<anonymous>') ? `    at ${place}` : `${before}${place}${after}`;
  });
  return [text.replaceAll(root + path.sep, ''), ...frames].join('\n');
}
