import assert from 'node:assert/strict';
import { test } from 'node:test';
import { baselineOf, decide, isEditedByHand, type LogState, type Write } from '../../src/baselines/decision.js';

function apply(state: LogState, write: Write, log: string): LogState {
  const changes: Record<Write, Partial<LogState>> = {
    'keep-original': {},
    'restore-working-copy': { workingCopy: 'a' },
    'write-working-copy': { workingCopy: log },
    'write-pending': { pending: log },
    'drop-pending': { pending: undefined },
    'write-superseded': { superseded: state.workingCopy },
    'drop-superseded': { superseded: undefined },
  };
  return { ...state, ...changes[write] };
}

/** Every run from every state, with the states that a kill after each write would leave. */
function* everyRun() {
  const texts = [undefined, 'a', 'b', 'c'];
  const states = [undefined, { text: 'a' }, 'conflicted' as const].flatMap((staged) =>
    texts.flatMap((workingCopy) =>
      texts.flatMap((pending) => texts.map((superseded) => ({ staged, workingCopy, pending, superseded }))),
    ),
  );
  for (const before of states) {
    for (const log of ['a', 'b', 'c', 'error']) {
      for (const ci of [false, true]) {
        const { verdict, writes } = decide(before, { log, finished: log !== 'error' }, { ci });
        const stops: LogState[] = [before];
        for (const write of writes) stops.push(apply(stops.at(-1), write, log));
        yield { before, log, verdict, writes, stops, label: JSON.stringify({ before, log, ci, writes }) };
      }
    }
  }
}

test('each row of the verdict table gives its status and its writes', () => {
  const staged = { text: 'a' };
  const rows: [LogState, string, string, Write[]][] = [
    [{ staged, workingCopy: 'a' }, 'a', 'passed', []],
    [
      { staged, workingCopy: 'b', pending: 'b' },
      'a',
      'passed',
      ['restore-working-copy', 'drop-superseded', 'drop-pending'],
    ],
    [{ staged, workingCopy: 'a' }, 'b', 'failed', ['write-pending', 'write-working-copy']],
    [{ staged, workingCopy: 'b', pending: 'b' }, 'b', 'failed', []],
    [{ staged: undefined, workingCopy: 'a' }, 'a', 'passed', []],
    [{ staged: undefined, workingCopy: 'a' }, 'b', 'failed', ['write-pending']],
    [{ staged: undefined }, 'a', 'new', ['write-working-copy']],
    [{ staged: undefined }, 'error', 'failed', ['write-pending']],
    [{ staged, workingCopy: 'b', pending: 'b' }, 'error', 'failed', ['restore-working-copy', 'write-pending']],
  ];
  for (const [state, log, status, writes] of rows) {
    const decision = decide(state, { log, finished: log !== 'error' }, { ci: false });
    assert.deepEqual([decision.verdict.status, decision.writes], [status, writes]);
  }
  assert.deepEqual(decide({ staged: undefined }, { log: 'a', finished: true }, { ci: true }), {
    verdict: { status: 'failed', reason: 'missing', source: 'none' },
    writes: ['write-pending'],
  });
});

test('only a new log changes the baseline, wherever a run is killed', () => {
  for (const { before, verdict, stops, label } of everyRun()) {
    for (const stop of verdict.status === 'new' ? stops.slice(0, -1) : stops) {
      assert.deepEqual(baselineOf(stop), baselineOf(before), label);
    }
  }
});

test('a failed log never comes to look like a hand edit, or like a baseline once .git is gone', () => {
  for (const { before, stops, label } of everyRun()) {
    if (typeof before.staged !== 'object' || isEditedByHand(before)) continue;
    for (const stop of stops) {
      assert.equal(isEditedByHand(stop), false, label);
      if (stop.workingCopy !== 'a') assert.equal(baselineOf({ ...stop, staged: undefined }).source, 'none', label);
    }
  }
});

test('a hand edit is kept before anything replaces it', () => {
  for (const { before, writes, stops, label } of everyRun()) {
    const isReplaced = stops.some((stop) => stop.workingCopy !== before.workingCopy);
    assert.equal(writes[0] === 'keep-original', isEditedByHand(before) && isReplaced, label);
  }
});
