import type { Report, TestReport } from '../model/report.js';

type Hook<Subject> =
  | ((subject: Subject) => string | undefined | Promise<string | undefined>)
  | ((subject: Subject) => void | Promise<void>);

/** The default export of a reporter module. Text that a hook returns is written to the reporter's file, or to stdout. */
export interface CustomReporter {
  /** Called for each test as it ends, one call at a time. */
  onTest?: Hook<TestReport>;
  /** Called last, unless the run broke off. */
  onEnd?: Hook<Report>;
}
