import { inspectPrivateFields } from '../../log/inspector.js';
import { UserError } from '../../model/user-error.js';
import type { Out, RegtestOptions } from './out.js';
import { runRegtest } from './regtest.js';

/** The part of node:test's context that is used. */
interface Context {
  readonly name: string;
  readonly fullName?: string;
  readonly filePath?: string | undefined;
  readonly signal: { readonly aborted: boolean };
}

/** Node 20 does not tell a test its file, but gives each file a process. */
function mainFile(): string {
  const [, script] = process.argv;
  if (!script) throw new UserError('regtest keeps its logs by test file, and this test is in none. Put it in a file.');
  return process
    .getBuiltinModule('module')
    .createRequire(import.meta.filename)
    .resolve(script);
}

/** node:test's own record of a test. */
interface Marks {
  skipped?: boolean;
  isTodo?: boolean;
  expectFailure?: unknown;
  parent?: Marks | null;
}

/** The context tells none of these, and holds the record in a private field. Those of enclosing tests follow. */
function marksOf(t: Context): Marks[] {
  const marks: Marks[] = [];
  const own = process.features.inspector ? new Map(inspectPrivateFields(t)).get('#test') : undefined;
  // The root, which has no parent, counts as skipped whenever tests are chosen by name.
  for (let each = own as Marks['parent']; each?.parent; each = each.parent) marks.push(each);
  return marks;
}

/** Compares what `fn` logs and returns with this test's baseline. Return or await the promise. */
export async function regtest(t: Context, fn: (out: Out) => unknown, options?: RegtestOptions): Promise<void> {
  const title = (t as Context | undefined)?.fullName;
  if (typeof title !== 'string') {
    throw new UserError("regtest needs the test's context first: test('title', (t) => regtest(t, (out) => ...)).");
  }
  // node:test retries only in a new process, so one context is one attempt.
  const test = { file: t.filePath ?? mainFile(), title, identity: t, attempt: '', isAbandoned: () => t.signal.aborted };
  const marks = marksOf(t);
  const isSkipped = () => marks[0]?.skipped === true;
  const mayFail = () => marks.some((each) => each.skipped || each.isTodo || each.expectFailure);
  await runRegtest({ ...test, isSkipped, mayFail, runsFolders: true }, fn, options);
}
