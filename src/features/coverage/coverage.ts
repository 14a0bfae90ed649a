import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Acorn from 'acorn';
import type LibCoverage from 'istanbul-lib-coverage';
import type LibReport from 'istanbul-lib-report';
import type Reports from 'istanbul-reports';
import type { Project } from '../../config/load-project.js';
import { pathWithin } from '../../model/paths.js';
import type { ProjectScript, ScriptCounts } from '../../model/script-counts.js';
import { DEFAULT_EXPORT, HEADER_END } from '../../loader/compiled.js';
import { mapWithSource } from '../../loader/debuggable.js';
import { messageOf, UserError } from '../../model/user-error.js';

const require = createRequire(import.meta.filename);

/** How many tests' counts of one script are held before they are summed. */
const MERGE_AT = 64;

type Report<Name extends Reports.ReportType> = new (
  options: Partial<Reports.ReportOptions[Name]>,
) => LibReport.ReportBase;
type Functions = Profiler.FunctionCoverage[];

function sum(takes: Functions[]): Functions {
  const { mergeScriptCovs } = require('#lib/@bcoe/v8-coverage') as {
    mergeScriptCovs: (scripts: Profiler.ScriptCoverage[]) => Profiler.ScriptCoverage;
  };
  return mergeScriptCovs(takes.map((functions) => ({ scriptId: '', url: '', functions }))).functions;
}

async function toSource({ file, source, code, map, offset }: ProjectScript, functions: Functions) {
  const { convert } = await import('ast-v8-to-istanbul');
  const { parse } = require('#lib/acorn') as typeof Acorn;
  const headerEnd = map === undefined ? -1 : code.indexOf(HEADER_END);
  const bodyStart = headerEnd < 0 ? 0 : headerEnd + HEADER_END.length;
  const converted = await convert<Acorn.Node, Acorn.Program>({
    code,
    ast: parse(code, {
      ecmaVersion: 'latest',
      allowReturnOutsideFunction: true,
      allowAwaitOutsideFunction: map !== undefined,
    }),
    wrapperLength: offset,
    sourceMap: map === undefined ? undefined : mapWithSource(map, file, source),
    coverage: { url: pathToFileURL(file).href, functions },
    ignoreNode: ({ start }) => start < bodyStart,
  });
  for (const { fnMap } of Object.values(converted))
    for (const fn of Object.values(fnMap)) if (fn.name === DEFAULT_EXPORT) fn.name = 'default';
  return converted;
}

/** Writes coverage/lcov.info, and returns the table. */
function writeReports(root: string, coverageMap: LibCoverage.CoverageMap): string {
  const { createContext } = require('#lib/istanbul-lib-report') as typeof LibReport;
  const Lcov = require('#lib/istanbul-reports/lib/lcovonly') as Report<'lcovonly'>;
  const Table = require('#lib/istanbul-reports/lib/text') as Report<'text'>;
  const dir = path.join(root, 'coverage');
  try {
    new Lcov({ projectRoot: root }).execute(createContext({ dir, coverageMap }));
  } catch (error) {
    throw new UserError(`coverage/lcov.info cannot be written: ${messageOf(error)}. Make ${dir} a writable folder.`);
  }
  // The library gives its table only to the console or to a file.
  const scratch = mkdtempSync(path.join(tmpdir(), 'difflogtest-coverage-'));
  try {
    new Table({ file: 'table' }).execute(createContext({ dir: scratch, coverageMap }));
    return readFileSync(path.join(scratch, 'table'), 'utf8').replace(/ +$/gm, '').trimEnd();
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** The counts of one run, from all its threads and processes. */
export class Coverage {
  readonly #byKey = new Map<string, { script?: ProjectScript; takes: Functions[] }>();

  constructor(private readonly project: Project) {}

  add(counts: ScriptCounts[]): void {
    for (const { key, script, functions } of counts) {
      const entry = this.#byKey.get(key) ?? { takes: [] };
      this.#byKey.set(key, entry);
      entry.script ??= script;
      if (entry.takes.push(functions) === MERGE_AT) entry.takes = [sum(entry.takes)];
    }
  }

  async write(): Promise<{ table: string; notices: string[] }> {
    const { root } = this.project;
    const coverageMap = (require('#lib/istanbul-lib-coverage') as typeof LibCoverage).createCoverageMap();
    const notices: string[] = [];
    for (const { script, takes } of this.#byKey.values()) {
      if (!script || !this.#isSource(script.file)) continue;
      try {
        coverageMap.merge(await toSource(script, sum(takes)));
      } catch (error) {
        notices.push(`${path.relative(root, script.file)} is missing from the coverage: ${messageOf(error)}`);
      }
    }
    return { table: writeReports(root, coverageMap), notices };
  }

  #isSource(file: string): boolean {
    const names = pathWithin(this.project.root, file)?.split('/');
    return names !== undefined && !names.includes('node_modules') && file !== this.project.configFile;
  }
}
