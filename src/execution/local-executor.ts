import type { FoundTest } from '../discovery/found-test.js';
import { runSince, type Circumstances } from '../log/circumstances.js';
import { rejoinBytes } from '../log/console-lines.js';
import { makeLog } from '../log/log-file.js';
import { placesOf } from '../log/places.js';
import type { Places } from '../log/replacements.js';
import { messageOf } from '../model/user-error.js';
import { checkoutOf } from './circumstances.js';
import { HostClient } from './host-client.js';
import { openMovedTests } from './moved-tests.js';
import type { Executor, Outcome } from '../model/outcome.js';
import type { RawResult } from './protocol.js';
import type { RunSettings } from './run-settings.js';

/** The rules and converters run here, out of reach of whatever the test did to its globals. */
function toOutcome(
  test: FoundTest,
  raw: RawResult,
  settings: RunSettings,
  places: Places,
  run?: Circumstances,
): Outcome {
  const { ending, entries, unordered } = raw;
  const common = {
    isolation: raw.placement.isolation,
    movedFor: raw.placement.movedFor,
    durationMs: raw.durationMs,
    console: rejoinBytes(raw.console),
    packageMs: raw.packageMs,
    inputs: raw.inputs,
    notes: raw.notes,
    traces: raw.traces,
    tolerance: raw.tolerance,
    coverage: raw.coverage,
    warnings: (raw.warnings ?? []).map((warning) => `${test.id} ${warning}`),
  };
  if (ending.type === 'skipped') return { ...common, status: 'skipped', why: ending.why };
  if (test.locator.form === 'facts') {
    if (ending.type === 'finished') return { ...common, status: 'finished', log: entries.join(''), rulesUsed: [] };
    return { ...common, status: 'unfinished', log: entries.join(''), reason: ending.reason, error: ending.error };
  }
  try {
    const how = { rules: settings.rulesFor(raw.rules ?? {}), places, converters: settings.converters, run };
    if (ending.type === 'finished') {
      const made = makeLog({ entries, ending: 'output', text: raw.output, unordered }, how);
      return { ...common, status: 'finished', ...made, usedCrypto: run?.usedCrypto };
    }
    const { log } = makeLog({ entries, ending: 'error', text: ending.error }, how);
    return { ...common, status: 'unfinished', log, reason: ending.reason, error: ending.error };
  } catch (thrown) {
    // The lines are left out, because the rules that were to hide secrets in them have not run.
    const error = `Its log could not be made: ${messageOf(thrown)}`;
    const bare = { rules: [], places, converters: { pre: [], post: [] } };
    const { log } = makeLog({ entries: [], ending: 'error', text: error }, bare);
    return { ...common, status: 'unfinished', log, reason: 'load', error };
  }
}

/** Runs tests on this machine. The workers start at once, so that they are warm when discovery is done. */
export function startExecutor(settings: RunSettings): Executor {
  const { root, isolation: usual, gpus, inspectBrk = false, format, timezone, variation } = settings.worker;
  const host = new HostClient(settings.worker);
  const moved = openMovedTests(root);
  const places = placesOf(root);
  let checkout = checkoutOf(root);
  let count = 0;
  let generation = 0;
  return {
    async execute(test, onConsole) {
      const movedFor = moved.movedFor(test);
      const needsProcess = movedFor !== undefined || gpus.length > 0 || inspectBrk;
      const isolation = needsProcess ? 'process' : (test.isolation ?? usual);
      // A test that proves to be serial starts again, which would cut its debugger off.
      const serial = test.serial === true || inspectBrk;
      const raw = await host.run(
        { id: count++, test, isolation, serial, movedFor, generation, isLive: !!onConsole },
        onConsole,
      );
      if (movedFor === undefined && raw.placement.movedFor !== undefined) moved.remember(test, raw.placement.movedFor);
      const run = {
        ...raw.observed,
        ...checkout(test.file, raw.inputs),
        isDuringRun: runSince(settings.startedAt, variation?.clockShiftMs),
        timeZone: timezone === 'system' ? undefined : timezone,
        isClockHeld: raw.isClockHeld,
      };
      return toOutcome(test, raw, settings, places, format.rulesKnowTheRun ? run : undefined);
    },
    prepare: (files) => host.prepare(files),
    refresh() {
      generation++;
      checkout = checkoutOf(root);
    },
    async close() {
      await host.close();
      moved.save();
    },
  };
}
