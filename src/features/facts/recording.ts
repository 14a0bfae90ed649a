import { AsyncLocalStorage } from 'node:async_hooks';
import { statSync } from 'node:fs';
import path from 'node:path';
import { types } from 'node:util';
import { configFileIn, findRoot } from '../../config/project-root.js';
import { messageOf } from '../../model/user-error.js';
import { loadBundle } from '../../runtime/own-bundle.js';
import { shared } from '../../runtime/session.js';
import { captureCall, captureError, captureResult, createFact, withChanges, type Subject } from './capture.js';
import { followChanges } from './changes.js';
import { factFileName, GrowingFactFile } from './fact-file.js';
import type { Ending } from './fact.js';
import { observe, type Method, type Observer } from './observe.js';
import { startFlight, stopFollowingCalls, type Flight } from './overlap.js';
import { restorableOf } from './restorable.js';

const DEFAULT_MAX_FACTS = 1000;

export interface RecordingOptions {
  /** From the project's root. The default is the runner's option of this name, and so `facts`. */
  factsDir?: string;
  /** Names of fields to keep out of the file, at any depth. */
  redact?: readonly string[];
  /** How many facts one method may have. The default is 1,000. */
  maxFacts?: number;
}

interface Recording extends RecordingOptions {
  root: string;
  isOpen: boolean;
  files: Map<string, GrowingFactFile>;
}

const storage = new AsyncLocalStorage<Recording>();
const warned = new Set<string>();

/** How many recordings are in progress. While there is none, a watched call looks at nothing else. */
export const recordings = { open: 0 };

function warnOnce({ class: owner, method }: Subject, kind: string, text: string): void {
  const key = `${owner}.${method} ${kind}`;
  if (!warned.has(key)) process.emitWarning(`${owner}.${method}: ${text}`, 'DifflogtestWarning');
  warned.add(key);
}

export function checkRecordingOptions({ factsDir, redact = [], maxFacts = 1 }: RecordingOptions): void {
  if (factsDir !== undefined && typeof factsDir !== 'string') throw new TypeError('factsDir must be a string.');
  if (!Array.isArray(redact) || redact.some((name) => typeof name !== 'string'))
    throw new TypeError('redact must be a list of field names.');
  if (!(maxFacts >= 1)) throw new RangeError('maxFacts must be a number from 1 up.');
}

let configured: { stamp: string; factsDir: string } | undefined;

/** Evaluating a config file loads the runner, so that is done once for each state of the file. */
function configuredFactsDir(root: string): string {
  if (process.env.DIFFLOGTEST_FACTS_DIR) return process.env.DIFFLOGTEST_FACTS_DIR;
  const file = configFileIn(root);
  if (!file) return 'facts';
  const stamp = `${file} ${statSync(file).ctimeMs}`;
  if (configured?.stamp !== stamp) {
    const { requireValue } = loadBundle<{ requireValue: (file: string, root: string) => { factsDir?: string } }>('run');
    configured = { stamp, factsDir: requireValue(file, root).factsDir ?? 'facts' };
  }
  return configured.factsDir;
}

/** Calls `fn`, and until that has ended records the calls of watched methods that it leads to. */
export function recording<T>(fn: () => T, options: RecordingOptions = {}): T {
  checkRecordingOptions(options);
  if (shared.isReplaying) return fn();
  const root = findRoot(process.cwd());
  const current: Recording = {
    ...options,
    factsDir: options.factsDir ?? configuredFactsDir(root),
    root,
    isOpen: true,
    files: new Map(),
  };
  const close = () => {
    current.isOpen = false;
    // Following async calls slows every promise, so it is on only during a recording.
    if (--recordings.open > 0) return;
    storage.disable();
    stopFollowingCalls();
  };
  recordings.open++;
  let result: T | undefined;
  try {
    result = storage.run(current, fn);
    return types.isPromise(result) ? (result.finally(close) as T) : result;
  } finally {
    if (!types.isPromise(result)) close();
  }
}

/** What stores this call when it ends. Undefined if it is not to be stored. Neither ever throws. */
function recorderFor(
  watched: Subject,
  options: RecordingOptions,
  receiver: unknown,
  args: unknown[],
  flight: Flight,
): Observer | undefined {
  const current = storage.getStore();
  if (!current?.isOpen) return undefined;
  const harmlessly = <T>(step: () => T): T | undefined => {
    try {
      return step();
    } catch (error) {
      return void warnOnce(watched, 'unstorable', `a call could not be stored: ${messageOf(error)}.`);
    }
  };
  return harmlessly(() => {
    const name = path.resolve(current.root, options.factsDir ?? current.factsDir ?? '', factFileName(watched.class));
    const file = current.files.get(name) ?? new GrowingFactFile(name);
    if (!current.files.has(name)) current.files.set(name, file).get(name)?.refresh();
    const most = options.maxFacts ?? current.maxFacts ?? DEFAULT_MAX_FACTS;
    if (file.countOf(watched.method) >= most) return undefined;

    if (!watched.static && (typeof receiver !== 'object' || receiver === null))
      throw new Error('it was not made on an instance');
    const redact = [...new Set([...(options.redact ?? []), ...(current.redact ?? [])])];
    const call = captureCall({ ...watched, redact }, receiver as object, args, true);
    if (file.find(call.signature)) return undefined;
    call.restorable = restorableOf(call, receiver as object, current.root);
    const changes = followChanges(call, receiver as object, args);
    const store = (capture: () => Ending, async?: true) =>
      harmlessly(() => {
        const ending = Object.assign(capture(), { async });
        const isShared = async && flight.isOverlapped;
        const fact = createFact(call, isShared ? ending : withChanges(ending, changes));
        file.add(fact, most);
        if (isShared)
          warnOnce(
            watched,
            'overlap',
            'a fact holds only its result, because another call used its objects meanwhile.',
          );
        if (fact.unreplayable)
          warnOnce(watched, 'unreplayable', `a fact will be skipped, because ${fact.unreplayable}.`);
        else if (call.doubt) warnOnce(watched, 'doubt', `a fact that differs will be skipped, because ${call.doubt}.`);
        else if (call.private && !call.privateState)
          warnOnce(watched, 'private', 'its #private state cannot be stored, so a fact that differs may be skipped.');
        else if (call.private && !call.static && !call.restorable?.includes('new'))
          warnOnce(watched, 'new', `its facts will be skipped if new ${watched.class}() throws without arguments.`);
      });
    return {
      returned: (value, async) => store(() => captureResult(value, redact), async),
      threw: (error, async) => store(() => captureError(error, current.root, redact), async),
    };
  });
}

/** Makes a watched call, and stores it if a recording wants it. `holder` is the object whose state is part of it. */
export function callAndRecord(
  watched: Subject,
  options: RecordingOptions,
  call: { method: Method; self: unknown; holder: unknown; args: unknown[] },
): unknown {
  const { method, self, holder, args } = call;
  const flight = startFlight([holder, ...args]);
  const recorder = recorderFor(watched, options, holder, args, flight);
  if (!recorder && !types.isAsyncFunction(method)) {
    flight.end();
    return method.apply(self, args);
  }
  return flight.run(() =>
    observe(method, self, args, {
      returned: (value, async) => (flight.end(), recorder?.returned(value, async)),
      threw: (error, async) => (flight.end(), recorder?.threw(error, async)),
    }),
  );
}
