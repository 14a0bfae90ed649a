// Puts the interceptors and the guard in force around one test.
import type nodeModule from 'node:module';
import { HAR_FILE, type Recording } from '../../model/recording.js';
import type { Undo, WorkerTest } from '../control.js';
import { undoAll } from '../intercept.js';
import { atMost, nextTurn, type RealTime } from '../real-time.js';
import type { Clients } from './clients.js';
import { Credentials } from './credentials.js';
import { steady, type Ask } from './exchange.js';
import { interceptFetch } from './fetch.js';
import { Network } from './network.js';
import { interceptNodeHttp } from './node-http.js';
import { OwnServers } from './own-servers.js';
import type { Playback } from './playback.js';
import { Replay } from './replay.js';
import { SocketGuard } from './socket-guard.js';
import type { Source } from './source.js';

export interface Recorder {
  /** Waits a moment for the answers that are under way, takes no more requests, and attaches the recording. */
  finish(): Promise<void>;
  stop: Undo;
}

/** How long a test that has returned waits for answers that it did not await, or did not read to their end. */
const SETTLE_MS = 2000;
const SETTLE_ROUNDS = 5;
/** How long a test may go on after a request was stopped: enough to clean up, and not to retry for ever. */
const AFTER_REFUSAL_MINUTES = 5 / 60;

let current: Clients | undefined;

function recordingOf({ sent: { recording, program } }: WorkerTest): Recording {
  const why =
    program === undefined
      ? 'only a run of the test itself makes one. Run it first, and make no request while its cases are listed.'
      : 'a fact cannot have one. Set recordHttp on the tests that need it, and not for the whole run.';
  return recording ?? { mode: 'refuse', why };
}

/** Gives the function that fails the test, whatever its code does with the error that it is given. */
function refuser({ channel, sent }: WorkerTest): Clients['refuse'] {
  let isFirst = true;
  return (message) => {
    // Facts share a worker, so stop it: this one fails alone, and the rest start again.
    if (sent.program !== undefined) channel.stop({ type: 'failed', reason: 'unrecorded', error: message });
    if (isFirst) {
      channel.remark({ refusal: message });
      channel.setDeadline(AFTER_REFUSAL_MINUTES);
    }
    isFirst = false;
    return new Error(message);
  };
}

/** Takes each request to the source, and sees to the test's end. */
function openDesk(
  test: WorkerTest,
  source: Source,
  credentials: Credentials,
  refuse: Clients['refuse'],
  time: RealTime,
) {
  const playbacks: Playback[] = [];
  const underWay: Promise<unknown>[] = [];
  let isClosed = false;

  const ask: Ask = async (reading, send, signal) => {
    const slot = isClosed ? undefined : test.reserve();
    const taking = reading.then((given) => {
      const request = steady(given);
      const { method, url } = credentials.hideRequest(request);
      if (isClosed) throw refuse(`${method} ${url} was not sent, since the test had ended. An await is missing.`);
      signal.throwIfAborted();
      const taken = source.take({ request, send, signal, slot });
      playbacks.push(taken.playback);
      return taken;
    });
    // The caller is the one to be told of a failure.
    underWay.push(taking.then(({ done }) => done).catch(() => undefined));
    const { playback, ready } = await taking;
    await ready;
    return playback.answer();
  };

  function close(): Buffer | undefined {
    if (isClosed) return undefined;
    isClosed = true;
    for (const playback of playbacks) playback.stop();
    return source.close();
  }

  function attach(): void {
    const har = close();
    // As bytes, which no rule changes.
    if (har) test.attach(HAR_FILE, har, undefined);
  }

  async function finish(): Promise<void> {
    for (let seen = 0, rounds = 0; seen < underWay.length && rounds < SETTLE_ROUNDS; rounds++) {
      seen = underWay.length;
      await atMost(SETTLE_MS, Promise.allSettled(underWay), time);
      await nextTurn();
    }
    attach();
  }

  // A test that is expected to call `process.exit` ends without returning.
  test.channel.beforeEnd.push(({ type }) => type === 'finished' && attach());
  return { ask, finish, close };
}

export function start(test: WorkerTest, time: RealTime): Recorder {
  // A thread notes the clean state of a built-in when a test first asks for it, which must be before it is changed.
  for (const id of ['node:http', 'node:https', 'node:http2', 'node:net']) test.loader.require(id);
  const recording = recordingOf(test);
  const refuse = refuser(test);
  const credentials = new Credentials(
    () => test.inputs.unseen(() => ({ ...process.env })),
    (found) => test.channel.remark({ credentials: found }),
  );
  const warn = (warning: string) => test.recorder.warnings?.add(warning);
  const source: Source =
    recording.mode === 'record' ? new Network(credentials) : new Replay(recording, credentials, refuse, warn, time);
  const own = new OwnServers(source.urls);
  const guard = new SocketGuard(own, refuse);
  const { ask, finish, close } = openDesk(test, source, credentials, refuse, time);
  current = { ask, refuse, isOwn: (address) => own.has(address), allow: (connect) => guard.allow(connect) };
  const undos = [...own.watch(), ...guard.watch(), interceptFetch(() => current), interceptNodeHttp(current)];
  // So that `import { request } from 'node:http'` gets the interceptor too.
  (test.loader.require('node:module') as typeof nodeModule).syncBuiltinESMExports();
  const stop = () => {
    current = undefined;
    undoAll(undos);
    close();
  };
  return { finish, stop };
}
