// Collects the data that the HTML report holds, in place of the server's answers.
import { logFileOf } from '../../baselines/log-path.js';
import { withBaselines, type Baselines } from '../../baselines/store.js';
import { searchOf, type Project } from '../../config/load-project.js';
import { discover } from '../../discovery/discover.js';
import type { Report, TestReport } from '../../model/report.js';
import { headline } from '../../reporters/failure-text.js';
import type { Store } from '../../run/feature.js';
import { findFunctions } from '../../run/find-tests.js';
import { changeOf, hunksOf } from './groups.js';
import { logNamer, testNaming } from './naming.js';
import { overviewOf } from './overview.js';
import type { Context, Detail, Embedded, Item, Status } from './protocol.js';
import { withFilesApart } from './shown-files.js';
import { sourceReader } from './test-source.js';

export type Shown = Pick<Detail, 'text' | 'hunks'>;

/** A detail, and how to get its text if there is room for it. */
type Draft = Detail & { optional?: () => string | Promise<string> };

const ROOM_BYTES = 20_000_000;
const LEFT_OUT = '(This text is left out, to keep the report small.)\n';
const READ_ONLY = { version: '', actions: [] };

/** JSON that cannot end the script element which holds it. */
export const scriptJsonOf = (value: unknown): string => JSON.stringify(value).replaceAll('<', '\\u003c');

const sizeOf = (value: unknown): number => Buffer.byteLength(scriptJsonOf(value));

/** The others are places where no test could be read, or keep their baselines in their own files. */
export const hasLog = ({ file, logFile = file }: TestReport): boolean => logFile !== file;

function statusOf(test: TestReport): Status {
  const { status, reason } = test;
  if (status !== 'failed') return ({ passed: 'unchanged', new: 'new', skipped: 'not-run' } as const)[status];
  return hasLog(test) && reason === 'differs' ? 'changed' : 'failed';
}

function errorOf(test: TestReport, shown: Shown | undefined): string | undefined {
  if (test.status === 'skipped') return test.error ?? `Skipped (${test.skipReason ?? test.reason ?? 'skip'}).`;
  if (test.status !== 'failed') return undefined;
  // Where the log is not at hand, the report's own diff is all there is.
  if (statusOf(test) === 'changed') return [test.error, !shown && test.diff].filter(Boolean).join('\n') || undefined;
  return test.error ?? `This ${test.kind} ${headline(test)}`;
}

async function draftsOf(
  project: Project,
  stores: Store[],
  report: Report,
  given: Map<string, Shown>,
  baselines: Baselines,
) {
  const logPathOf = ({ logFile = '' }: TestReport) => logFile.slice(logFileOf(project, '').length);
  const unseen = report.tests.filter((test) => hasLog(test) && test.status === 'failed' && !given.has(test.id));
  const pending = new Map<string, Shown>();
  for (const log of await baselines.pending.list(unseen.map(logPathOf))) {
    pending.set(log.logPath, { text: log.text, hunks: hunksOf(log) });
  }
  const items = new Map(stores.flatMap((store) => store.list(project).items).map((item) => [item.id, item]));

  const drafts: Draft[] = [];
  for (const test of report.tests) {
    const own = items.get(test.id);
    const stored = () => own?.text() ?? (hasLog(test) ? baselines.baselineText(logPathOf(test)) : '');
    let shown = given.get(test.id) ?? (hasLog(test) ? pending.get(logPathOf(test)) : undefined);
    if (test.status === 'new' || (own && test.status === 'failed')) shown ??= { text: await stored() };
    const naming = own ? { path: own.path, name: own.name } : testNaming(test);
    drafts.push({
      item: { id: test.id, kind: test.kind, ...naming, status: statusOf(test), ...READ_ONLY },
      place: `${test.file}:${test.line}`,
      text: '',
      ...shown,
      error: errorOf(test, shown),
      optional: shown || test.status === 'failed' ? undefined : stored,
    });
  }
  const logNaming = logNamer(report.obsolete.length > 0 ? (await discover(searchOf(project))).files : []);
  for (const logFile of report.obsolete) {
    const logPath = logFile.slice(logFileOf(project, '').length);
    const item: Item = { id: logFile, kind: 'test', ...logNaming(logPath), status: 'obsolete', ...READ_ONLY };
    drafts.push({ item, place: logFile, text: '', optional: () => baselines.baselineText(logPath) });
  }
  return drafts;
}

/** In the order of the report's tests. */
async function contextsOf(project: Project, report: Report, printed: Map<string, string | undefined>) {
  const tests = new Map((await findFunctions(project)).tests.map((test) => [test.id, test]));
  const sourceOf = sourceReader(project.root);
  return report.tests.map(({ id, isolation, status, durationMs }): Context => {
    const test = tests.get(id);
    const lastRun = isolation && status !== 'skipped' ? { durationMs, console: printed.get(id) } : undefined;
    return { lastRun, source: test && sourceOf(test) };
  });
}

/**
 * A run as the page shows it. `given` has the logs that came with its events; the rest are read from the logs folder.
 * `printed` has console output.
 */
export function embeddedOf(
  project: Project,
  stores: Store[],
  report: Report,
  given: Map<string, Shown>,
  printed: Map<string, string | undefined>,
): Promise<Embedded> {
  return withBaselines(project, async (baselines) => {
    const drafts = await draftsOf(project, stores, report, given, baselines);
    const listed = drafts.map(({ item, hunks }) => ({ item, change: hunks && changeOf(hunks) }));
    const overview = { ...overviewOf(project, listed), notices: [...report.warnings] };
    if (report.environment?.recorded) overview.environment = report.environment.differences;

    const inOrder = await contextsOf(project, report, printed);
    const contexts = drafts.map(({ item }, at): [string, Context] => [item.id, inOrder[at] ?? {}]);

    let room = ROOM_BYTES - sizeOf([overview, drafts, contexts]);
    let leftOut = 0;
    const details: Detail[] = [];
    for (const { optional, ...detail } of drafts) {
      const text = (await optional?.()) ?? detail.text;
      const size = optional && text ? sizeOf(text) : 0;
      const fits = size === 0 || size <= room;
      if (fits) room -= size;
      else leftOut += 1;
      details.push({ ...detail, ...withFilesApart(fits ? text : LEFT_OUT, detail.hunks) });
    }
    if (leftOut > 0) overview.notices.push(`To keep this file small, it leaves out ${leftOut} of the unchanged texts.`);
    return { overview, details, contexts };
  });
}
