import path from 'node:path';
import { types } from 'node:util';
import { findRoot } from '../../config/project-root.js';
import { relativePath } from '../../model/paths.js';
import { getLogger } from '../../runtime/logger.js';
import { shared } from '../../runtime/session.js';
import { ownCommand } from '../../model/own-command.js';
import { messageOf } from '../../model/user-error.js';
import { captureCall, captureError, captureResult, describeCall, withChanges, type Subject } from './capture.js';
import { followChanges } from './changes.js';
import { differencesOf } from './difference.js';
import { Unstorable } from './encode.js';
import type { Call, Ending } from './fact.js';
import { disguise, observe, type Method } from './observe.js';
import { RegressionError } from './regress-error.js';
import { settingsOf, type RegressOptions, type RegressSettings } from './regress-options.js';
import { addRecord, recordsFor, replaceRecord } from './regress-records.js';

/** A function under `regress`. */
interface Checked {
  original: Method;
  name: string;
  /** The absolute path of the file that applied `regress`. */
  file: string | undefined;
  options: RegressOptions;
  /** Given a call's `this`: its class, and the object whose state is part of the call. */
  ownerOf(receiver: unknown): Pick<Subject, 'class' | 'static'> & { holder?: object };
}

/** What compilers make of a `#private` field. `captureCall` does not count it against a static method. */
const LOWERED_ACCESS =
  /__private(?:Get|Set|Wrapper)|_{1,2}class(?:Static)?PrivateField|_class_(?:static_)?private_field/;

const warned = new Set<string>();
/** The first function that was called under each name of each file. */
const claims = new Map<string, Method>();
let knownRoot: string | undefined;

function warnOnce({ file, name }: Checked, kind: string, text: string): void {
  const key = `${file} ${name} ${kind}`;
  if (!warned.has(key)) getLogger().warning(`regress: ${name} ${text}`);
  warned.add(key);
}

function harmlessly<T>(checked: Checked, step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    return void warnOnce(
      checked,
      'unstorable',
      `had a call that could not be stored, and was not checked: ${messageOf(error)}.`,
    );
  }
}

function callOf(checked: Checked, receiver: unknown, args: unknown[], root: string): Call {
  const { original, name, file, options } = checked;
  const { holder, ...owner } = checked.ownerOf(receiver);
  const module = file && relativePath(root, file);
  const call = captureCall({ ...owner, method: name, module: options.name ? undefined : module }, holder, args);
  // Calls that differ only in what cannot be seen would be taken for one, and their results for a regression.
  if (call.private === 'unknown' || call.unreplayable || (owner.static && LOWERED_ACCESS.test(String(original))))
    throw new Unstorable('it depends on #private state that cannot be read');
  if (!options.name) {
    const key = JSON.stringify([file, owner, name]);
    const first = claims.get(key) ?? original;
    claims.set(key, first);
    if (first !== original && String(first) !== String(original))
      warnOnce(checked, 'twice', `names two functions in ${module}, which share their records. Give each a "name".`);
  }
  return { ...call, module };
}

/** A result that cannot be stored still differs from one that could. */
function endingOrFault(capture: () => Ending): Ending | Unstorable {
  try {
    return capture();
  } catch (error) {
    if (error instanceof Unstorable) return error;
    throw error;
  }
}

/** Records the call or compares it. Gives what is to be reported. */
function judge(checked: Checked, call: Call, ending: Ending | Unstorable, settings: RegressSettings, root: string) {
  const records = recordsFor(call, root);
  let record = records.find(call.signature);
  let differences: string[];
  if (ending instanceof Unstorable) {
    if (!record || settings.update) throw ending;
    differences = [`it gives what cannot be stored: ${ending.message}`];
  } else {
    record ??= addRecord(records, call, ending);
    differences = differencesOf(record, ending, settings.tolerance);
    if (settings.update && (differences.length > 0 || record.module !== call.module)) {
      replaceRecord(records, call, ending);
      return void getLogger().info(`regress: updated the record of ${describeCall(call)}`);
    }
  }
  if (record.module !== call.module)
    warnOnce(checked, 'shared', `in ${call.module} is checked against records of that name from ${record.module}.`);
  if (differences.length === 0) return undefined;
  const message = [
    `${describeCall(call)} differs from its record in ${path.relative(root, records.file)}`,
    ...differences,
    `If that is meant, run with DIFFLOGTEST_UPDATE=1, or: ${ownCommand('facts delete')} ${record.uuid}`,
  ].join('\n');
  return { message, differences };
}

function callAndCheck(checked: Checked, receiver: unknown, args: unknown[]): unknown {
  const { original } = checked;
  // Records are not in git, so nothing that the runner compares may depend on them.
  if (shared.session || shared.isReplaying) return original.apply(receiver, args);
  const call = harmlessly(checked, () => callOf(checked, receiver, args, (knownRoot ??= findRoot(process.cwd()))));
  const root = knownRoot;
  if (!call || !root) return original.apply(receiver, args);

  const settings = settingsOf(checked.options);
  let raised: RegressionError | undefined;
  const changes = harmlessly(checked, () => followChanges(call, checked.ownerOf(receiver).holder, args));
  const conclude = (end: () => Ending, isAsync: true | undefined, thrown?: { cause: unknown }) => {
    // While a call waits, the rest of the program may change its objects.
    const capture = () => (changes && !isAsync ? withChanges(end(), changes) : end());
    const found = harmlessly(checked, () => judge(checked, call, endingOrFault(capture), settings, root));
    if (!found) return;
    if (settings.raiseOnError) throw (raised = new RegressionError(found.message, found.differences, thrown));
    getLogger().error(`regress: ${found.message}`);
  };
  const result = observe(original, receiver, args, {
    returned: (value, isAsync) => conclude(() => captureResult(value), isAsync),
    threw(cause, isAsync) {
      // An inner function's regression is no ending of this one.
      if (!(cause instanceof RegressionError)) conclude(() => captureError(cause, root), isAsync, { cause });
    },
  });
  if (!settings.raiseOnError || !types.isPromise(result) || types.isAsyncFunction(original)) return result;
  // `observe` gave back the function's own promise, which cannot be made to reject.
  return result.finally(() => {
    if (raised) throw raised;
  });
}

export function withCheck(checked: Checked): Method {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- unlike a function, a method has no `prototype`
  const { wrapper } = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      return callAndCheck(checked, this, args);
    },
  };
  return disguise(wrapper, checked.original);
}
