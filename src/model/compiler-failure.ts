// A compiler that cannot start shows first as a test's error, but it is the machine's fault and ends the run.
import { UserError } from './user-error.js';

const ADVICE =
  'Lift any limit on virtual memory (ulimit -v), or install difflogtest again on this machine, with its optional dependencies.';
const MESSAGE = /The compiler of difflogtest cannot start \((.*)\)\. Lift any limit/;

export function compilerFailure(cause: string): UserError {
  return new UserError(`The compiler of difflogtest cannot start (${cause.trim().split('\n')[0]}). ${ADVICE}`);
}

/** The same error again, from the text in which a worker reported it. */
export function compilerFailureIn(text: string): UserError | undefined {
  const cause = MESSAGE.exec(text)?.[1];
  return cause === undefined ? undefined : compilerFailure(cause);
}
