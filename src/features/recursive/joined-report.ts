// Turns the events of several projects' runs into those of one, with paths from the top.
import path from 'node:path';
import type { EndEvent, RunEvent } from '../../model/events.js';
import type { Report, TestReport } from '../../model/report.js';
import { summaryOf } from '../../run/conclude.js';

/** An event of the project in `folder`, which is empty for the top one. */
export function seenFromTop(event: RunEvent, folder: string): RunEvent {
  if (folder === '') return event;
  const fileOf = (file: string) => path.posix.join(folder, file);
  const idOf = (id: string) => `${folder}/${id}`;
  const entryOf = ({ logFile, ...test }: TestReport): TestReport => ({
    ...test,
    id: idOf(test.id),
    file: fileOf(test.file),
    ...(logFile !== undefined && { logFile: fileOf(logFile) }),
  });
  if (event.type === 'verdict') return { ...event, test: entryOf(event.test) };
  if (event.type === 'console') return { ...event, id: idOf(event.id) };
  if (event.type === 'slow') return { ...event, title: idOf(event.title) };
  if (event.type === 'abort') return { ...event, running: event.running?.map(idOf) };
  if (event.type === 'start') return event;
  const { report, renames, paragraphs } = event;
  return {
    ...event,
    report: {
      ...report,
      tests: report.tests.map(entryOf),
      obsolete: report.obsolete.map(fileOf),
      unaccepted: report.unaccepted?.map(fileOf),
      warnings: report.warnings.map((warning) => `In ${folder}: ${warning}`),
    },
    renames: renames?.map(({ from, to }) => ({ from: fileOf(from), to: fileOf(to) })),
    paragraphs: paragraphs?.map((text) => `In ${folder}:\n${text}`),
  };
}

export function joined(ends: EndEvent[], durationMs: number): EndEvent {
  const reports = ends.map(({ report }) => report);
  const tests = reports.flatMap((report) => report.tests);
  const withObsolete = ends.filter(({ obsoleteFails }) => obsoleteFails);
  const failed = ends.filter(({ report, obsoleteFails }) => obsoleteFails || report.summary.failed > 0);
  const unaccepted = reports.flatMap((report) => report.unaccepted ?? []);
  const environment = reports.find((report) => report.environment)?.environment;
  const report: Report = {
    version: 1,
    exitCode: Math.max(...(failed.length > 0 ? failed : ends).map((end) => end.report.exitCode)),
    summary: summaryOf(tests),
    obsolete: (withObsolete.length > 0 ? withObsolete : ends).flatMap((end) => end.report.obsolete),
    ...(unaccepted.length > 0 && { unaccepted }),
    warnings: reports.flatMap(({ warnings }) => warnings),
    ...(environment && { environment }),
    tests,
  };
  return {
    type: 'end',
    report,
    durationMs,
    obsoleteFails: withObsolete.length > 0,
    hints: ends.flatMap(({ hints }) => hints),
    renames: ends.flatMap(({ renames = [] }) => renames),
    paragraphs: ends.flatMap(({ paragraphs = [] }) => paragraphs),
  };
}
