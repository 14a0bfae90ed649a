// Sends tests to the host as jobs, and makes outcomes of what comes back.
import { runSince } from '../log/circumstances.js';
import { rejoinBytes } from '../log/console-lines.js';
import { errorLogOf, makeLog } from '../log/log-file.js';
import type { LogFormat } from '../log/log-format.js';
import { placesOf } from '../log/places.js';
import type { Outcome } from '../model/outcome.js';
import type { Test } from '../model/test.js';
import { messageOf } from '../model/user-error.js';
import { checkoutOf } from './circumstances.js';
import type { Executor, OnConsole } from './executor.js';
import { HostClient } from './host-client.js';
import { afterHttp, recordedTimes } from './http-result.js';
import { openMovedTests } from './moved-tests.js';
import type { Job, Part, RawResult, SentTest } from './protocol.js';
import type { RunSettings } from './worker-settings.js';

/** The rules and converters run here, out of reach of whatever the test did to its globals. */
function logMaker({ worker, startedAt, converters, rulesFor }: RunSettings) {
  const places = placesOf(worker.root);
  const checkout = checkoutOf(worker.root);
  const timeZone = worker.timezone === 'system' ? undefined : worker.timezone;

  return (test: Test, raw: RawResult, format: LogFormat, error?: string) => {
    const { entries, output, unordered, observed, inputs, isClockHeld } = raw;
    const [isRecent, recorded] = [runSince(startedAt, worker.variation?.clockShiftMs), recordedTimes(raw)];
    const isDuringRun = (time: number) => isRecent(time) && !recorded?.has(time);
    const known = Object.assign(checkout(test.file, inputs), observed, { isDuringRun, timeZone, isClockHeld });
    const how = {
      rules: rulesFor(raw.rules ?? {}, format),
      places,
      converters,
      run: format.rulesKnowTheRun ? known : undefined,
    };
    if (error !== undefined) return makeLog({ entries, ending: 'error', text: error }, how);
    const made = makeLog({ entries, ending: 'output', text: output, unordered, attachments: raw.attachments }, how);
    return Object.assign(made, { usedCrypto: observed?.usedCrypto });
  };
}

/** What is left of a job after the last test of its group counts for that test. A failure to load counts for all. */
function partsOf(raw: RawResult, count: number): Part[] {
  const { parts, ending } = raw;
  const last = parts.length === count ? parts.pop() : undefined;
  if (last) {
    const rest = { console: last.console + raw.console, warnings: [...last.warnings, ...raw.warnings] };
    return [...parts, { ...last, ...rest, ...(ending.type === 'failed' && { ending }) }];
  }
  const left = ending.type === 'failed' && ending.reason === 'load' ? count - parts.length - 1 : 0;
  return [...parts, raw, ...Array.from({ length: left }, () => ({ ...raw, durationMs: 0, console: '', warnings: [] }))];
}

type MakeLog = (error?: string) => { log: string; rulesUsed: string[] };

function outcomeOf(test: Test, part: Part, { placement }: RawResult, logOf: MakeLog): Outcome {
  const { ending, durationMs } = part;
  const warnings = part.warnings.map((warning) => `${test.id} ${warning}`);
  const common = {
    isolation: placement.isolation,
    movedFor: placement.movedFor,
    durationMs,
    console: rejoinBytes(part.console),
    warnings,
  };
  if (ending.type === 'skipped') return { ...common, status: 'skipped', reason: ending.reason, why: ending.why };
  try {
    if (ending.type === 'finished') return Object.assign(common, { status: 'finished' as const }, logOf());
    return {
      ...common,
      status: 'unfinished',
      log: logOf(ending.error).log,
      reason: ending.reason,
      error: ending.error,
    };
  } catch (thrown) {
    // The lines are left out, because the rules that were to hide secrets in them have not run.
    const error = `Its log could not be made: ${messageOf(thrown)}`;
    return { ...common, status: 'unfinished', log: errorLogOf(error), reason: 'load', error };
  }
}

function toSend({ file, line, program, locator, choice, literals, recording }: Test): SentTest {
  return { file, line, program, locator, choice, literals, recording };
}

/** Runs tests on this machine. The workers start at once, so that they are warm when discovery is done. */
export function startExecutor(settings: RunSettings, { takesEarlyHost = false } = {}): Executor {
  const { root, isolation: usual, gpus, inspectBrk = false } = settings.worker;
  const host = new HostClient(settings.worker, takesEarlyHost);
  const moved = openMovedTests(root);
  let logOf = logMaker(settings);
  const testsOfJobs = new Map<number, Test[]>();
  let count = 0;
  let generation = 0;
  let closing: Promise<void> | undefined;

  async function runJob(tests: Test[], format: LogFormat, onConsole?: OnConsole): Promise<RawResult> {
    const [first] = tests as [Test];
    const { isolation = usual, serial = false, timers } = first.literals ?? {};
    const movedFor = moved.movedFor(first);
    const needsProcess = movedFor !== undefined || gpus.length > 0 || inspectBrk;
    const job: Job = {
      id: count++,
      tests: tests.map(toSend) as Job['tests'],
      format: format.version,
      isolation: needsProcess ? 'process' : isolation,
      // A test that proves to be serial starts again, which would cut its debugger off.
      serial: serial || inspectBrk,
      timers,
      movedFor,
      generation,
      isLive: !!onConsole,
    };
    testsOfJobs.set(job.id, tests);
    const raw = await host.run(job, onConsole);
    testsOfJobs.delete(job.id);
    if (movedFor === undefined && raw.placement.movedFor !== undefined) moved.remember(first, raw.placement.movedFor);
    return raw;
  }

  const execute: Executor['execute'] = async (tests, format, onConsole) => {
    const raw = afterHttp(await runJob(tests, format, onConsole));
    const outcomes = partsOf(raw, tests.length).map((part, at) => {
      const test = tests[at] as Test;
      const asItIs = () => ({ log: part.output, rulesUsed: [] });
      return outcomeOf(test, part, raw, test.program ? asItIs : (error) => logOf(test, raw, format, error));
    });
    const { packageMs, inputs, files, traces, tolerance, listing, coverage } = raw;
    Object.assign(outcomes[0] as Outcome, { packageMs, inputs, files, traces, tolerance, listing, coverage });
    // A test that stops its worker fails alone: those after it start again.
    const left = tests.slice(outcomes.length);
    return left.length === 0 ? outcomes : [...outcomes, ...(await execute(left, format, onConsole))];
  };

  return {
    isLocal: true,
    execute,
    prepare: (files) => host.prepare(files),
    expectMany: () => host.expectMany(),
    running: async () =>
      (await host.running()).flatMap(({ id, part, ms }) => {
        const test = testsOfJobs.get(id)?.[part];
        return test ? { test, ms } : [];
      }),
    refresh() {
      generation++;
      logOf = logMaker(settings);
    },
    close: () => (closing ??= host.close().then(() => moved.save())),
  };
}
