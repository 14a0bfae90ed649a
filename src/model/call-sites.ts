// Taken now, before a test or a DOM can replace it.
const RealError = Error;

/** The frames of the code that called `callee`, nearest first. */
export function callSitesOf(callee: CallableFunction, count: number): NodeJS.CallSite[] {
  const { stackTraceLimit, prepareStackTrace } = RealError as { stackTraceLimit: number; prepareStackTrace: unknown };
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(RealError, { stackTraceLimit: count, prepareStackTrace: (_: unknown, sites: unknown) => sites });
  try {
    RealError.captureStackTrace(holder, callee);
    return holder.stack ?? [];
  } finally {
    Object.assign(RealError, { stackTraceLimit, prepareStackTrace });
  }
}

/** The file of the code that called `callee`. */
export const callerOf = (callee: CallableFunction): string | undefined =>
  callSitesOf(callee, 1)[0]?.getFileName() ?? undefined;
