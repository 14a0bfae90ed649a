import { types } from 'node:util';
import { undoAll } from '../../controls/intercept.js';
import { loadBundle } from '../../runtime/own-bundle.js';
import { entry } from '../../log/entries.js';
import { print } from '../../log/printer.js';
import { UserError } from '../../model/user-error.js';
import { captureOutput } from './capture.js';
import { Collector } from './collector.js';
import type { Out, RegtestOptions } from './out.js';
import type { Judge } from './protocol.js';
import { controls, onceAGlobal, scopes } from './scope.js';

/** What a host knows of its running test. */
export interface HostTest {
  file: string;
  /** Another object when the host runs the file again in this process. */
  fileRun?: object;
  /** Whether the host takes a folder of logs, which is named like the test file, for a test file. */
  runsFolders?: boolean;
  /** With the enclosing suites. */
  title: string;
  /** The same for every attempt at this test, and for no other test. */
  identity: object;
  /** Changes with each retry or repeat. */
  attempt: string;
  /** Whether the host has given up on this attempt, as after a timeout. */
  isAbandoned(): boolean;
  /** Whether the test has failed without an error being thrown, as by a soft assertion. */
  hasFailed?(): boolean;
  /** Whether this error is the host's way to skip a test. */
  isSkip?(error: unknown): boolean;
  /** Whether the test has been marked as skipped, which need not stop it. */
  isSkipped?(): boolean;
  /** Whether the host expects the test to fail, or does not mind if it does. */
  mayFail?(): boolean;
}

export const ENDED_EARLY = 'The test ended before regtest did: it timed out, or did not await it.';

interface TestFile {
  run?: object;
  judge: Promise<Judge>;
  owners: Map<string, HostTest>;
}

// Loaded now, before a test can replace a timer or a function of `fs`.
const { openJudge } = loadBundle<{
  openJudge: (file: string, runsFolders: boolean) => Promise<Judge>;
}>('adapter-judge');

const testFiles = onceAGlobal('test-files', () => new Map<string, TestFile>());

function testFileOf({ file, fileRun, runsFolders = false }: HostTest): TestFile {
  let known = testFiles.get(file);
  if (!known || known.run !== fileRun) {
    known = { run: fileRun, judge: openJudge(file, runsFolders), owners: new Map() };
    testFiles.set(file, known);
  }
  return known;
}

function titleOf(test: HostTest, options: RegtestOptions | undefined): string {
  if (options === undefined) return test.title;
  const { name, ...others } = Object(options) as Record<string, unknown>;
  const isName = name === undefined || (typeof name === 'string' && name !== '');
  if (typeof options !== 'object' || !isName || Object.keys(others).length > 0) {
    throw new UserError(`The last argument of regtest is { name: 'some text' }, and not ${print(options)}.`);
  }
  return name === undefined ? test.title : `${test.title} - ${name}`;
}

function assertFree(owner: HostTest | undefined, test: HostTest, title: string): void {
  if (!owner) return;
  if (owner.identity !== test.identity) {
    throw new UserError(
      `Two tests in ${test.file} have the same title, "${title}", and would share one log. Rename one. Letter case does not count.`,
    );
  }
  if (owner.attempt === test.attempt) {
    throw new UserError(
      `regtest was called twice for "${title}". Give each call a name of its own, as its last argument: { name: 'second' }.`,
    );
  }
}

function outOf(collector: Collector): Out {
  const add = (label: string, value: unknown, isVerbatim: boolean) => {
    if (!collector.isOpen) throw new UserError('out was used after its regtest had ended. Await that work.');
    collector.recorder.entry((options) => entry(label, isVerbatim ? String(value) : print(value, options)));
  };
  return {
    write: (text) => add('TEXT', text, typeof text === 'string'),
    print: (value) => add('VALUE', value, false),
    capture: (fn) => captureOutput(collector, fn),
  };
}

async function call(collector: Collector, fn: (out: Out) => unknown): Promise<void> {
  const result = await fn(outOf(collector));
  return collector.finish(types.isGeneratorObject(result) ? await collector.runToEnd(result) : result);
}

/** Outside any scope, so that no capture takes it. */
const show = (text: string) => void scopes.run(undefined, () => process.stdout.write(`${text}\n`));

/** Warns of the options that need one of our own workers. */
function idleOptions({ dom, timers, recordHttp }: Judge['settings']): string[] {
  const remedies = [
    dom && !('document' in globalThis) && ['dom', "Choose that runner's DOM environment."],
    timers === 'virtual' && ['timers', "Time passes as usual, unless you use that runner's fake timers."],
    recordHttp && ['recordHttp', 'Requests are really sent.'],
  ];
  return remedies.flatMap((each) =>
    each ? [`WARN  The option ${each[0]} does not apply in another runner. ${each[1]}`] : [],
  );
}

export async function runRegtest(test: HostTest, fn: (out: Out) => unknown, options?: RegtestOptions): Promise<void> {
  if (typeof fn !== 'function') throw new UserError('regtest needs a function: (out) => { ... }.');
  const title = titleOf(test, options);
  const { judge: opening, owners } = testFileOf(test);
  const judge = await opening;
  const key = judge.keyOf(title);
  assertFree(owners.get(key), test, title);
  if (owners.size === 0) idleOptions(judge.settings).forEach(show);
  owners.set(key, test);

  // The host's crypto is left alone.
  const collector = new Collector({ ...judge.settings, seedCrypto: false }, show);
  const undos = controls.map((control) => control.beforeImport?.(collector));
  const run = () => call(collector, fn);
  let thrown: { error: unknown } | undefined;
  try {
    await (judge.settings.captureConsole ? captureOutput(collector, run) : scopes.run({ collector }, run));
    if (judge.settings.format.failsLateWork) await collector.failOnLateLine();
    if (test.isAbandoned()) throw new UserError(ENDED_EARLY);
  } catch (error) {
    thrown = { error };
  }
  undoAll(undos);
  const collected = collector.close(thrown);
  // A retry has taken the log over.
  const isOvertaken = owners.get(key) !== test;
  const isSkipped = test.isSkipped?.() || (thrown && test.isSkip?.(thrown.error));
  if (thrown && isSkipped) throw thrown.error;
  if (isOvertaken || isSkipped) return;

  const may = test.mayFail?.() ? 'compare' : test.hasFailed?.() ? 'write' : 'accept';
  const { failure, remarks } = await judge.judge(title, collected, may).catch((problem: unknown) => {
    throw thrown ? thrown.error : problem;
  });
  remarks.forEach(show);
  if (thrown) throw thrown.error;
  if (failure !== undefined) throw new Error(failure);
}
