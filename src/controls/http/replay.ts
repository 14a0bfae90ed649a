// Answers from a recording, and refuses what that has no answer to.
import { decodeText } from '../../log/decode.js';
import type { Recording } from '../../model/recording.js';
import { nextTurn, type RealTime } from '../real-time.js';
import type { Credentials } from './credentials.js';
import type { Exchange, Sent } from './exchange.js';
import { readHar, writeHar } from './har.js';
import { logExchange } from './log-entry.js';
import { describeDifference, distance, fieldsOf, isMatch, type Fields } from './matching.js';
import { Playback } from './playback.js';
import { replayedHeaders } from './request-headers.js';
import type { Question, Source } from './source.js';

/** How long an answer waits for a request whose answer came before it in the recording. */
const PATIENCE_MS = 1000;
const REFRESH = 'record the test again with --refresh-http';

interface Recorded {
  exchange: Exchange;
  fields: Fields;
  isTaken?: boolean;
  /** Nothing waits for its turn any more. */
  isPast?: boolean;
}

export class Replay implements Source {
  readonly #recorded: Recorded[];
  readonly #fault?: string;

  constructor(
    private readonly recording: Exclude<Recording, { mode: 'record' }>,
    private readonly credentials: Credentials,
    private readonly refuse: (message: string) => Error,
    private readonly warn: (warning: string) => void,
    private readonly time: RealTime,
  ) {
    const read = recording.mode === 'replay' ? readHar(decodeText(Buffer.from(recording.base64, 'base64'))) : [];
    if (typeof read === 'string') this.#fault = read;
    this.#recorded = (typeof read === 'string' ? [] : read).map((exchange) => ({
      exchange,
      fields: fieldsOf(exchange.request),
      isPast: exchange.turn === undefined,
    }));
  }

  get urls(): string[] {
    return this.#recorded.map(({ exchange }) => exchange.request.url);
  }

  take({ request, signal, slot }: Question) {
    const fields = fieldsOf(request);
    const found = this.#recorded.find((each) => !each.isTaken && isMatch(each.fields, fields));
    const hidden = this.credentials.hideRequest(request);
    if (!found) throw this.refuse(this.#explain(hidden, fields));
    found.isTaken = true;
    // The recorded URL and body, whose credentials and order of keys are the same on every machine.
    const recorded = found.exchange.request;
    const { headers, warnings } = replayedHeaders(request, hidden, recorded, this.credentials.variables());
    for (const warning of warnings) this.warn(warning);
    logExchange(slot, { ...found.exchange, request: { ...recorded, headers } });
    const ready = this.#awaitTurn(found);
    return { playback: new Playback(found.exchange, signal), ready, done: ready };
  }

  /** The file as it was, unless some of its requests are no longer made. */
  close(): Buffer | undefined {
    const taken = this.#recorded.filter(({ isTaken }) => isTaken);
    if (taken.length === 0 || this.recording.mode !== 'replay') return undefined;
    if (taken.length < this.#recorded.length) return writeHar(taken.map(({ exchange }) => exchange));
    return Buffer.from(this.recording.base64, 'base64');
  }

  /** Requests that were made side by side get their answers in the order in which those came. */
  async #awaitTurn(own: Recorded): Promise<void> {
    const { turn = -1 } = own.exchange;
    const earlier = this.#recorded.filter(({ exchange, isPast }) => !isPast && (exchange.turn ?? turn) < turn);
    const end = this.time.now() + PATIENCE_MS;
    while (earlier.some(({ isPast }) => !isPast) && this.time.now() < end) await nextTurn();
    await nextTurn();
    for (const each of [...earlier, own]) each.isPast = true;
  }

  #explain(hidden: Sent, actual: Fields): string {
    const { recording } = this;
    const asked = `${hidden.method} ${hidden.url}`;
    if (recording.mode === 'refuse') return `${asked} was not sent: the test has no recording, and ${recording.why}`;
    if (this.#fault) return `Cannot replay ${recording.file}: ${this.#fault}. Restore that file, or ${REFRESH}.`;
    const start = `${asked} was not sent, and has no answer in ${recording.file}.`;
    const remedy = `If the request is right, ${REFRESH}.`;
    const count = this.#recorded.filter(({ fields }) => isMatch(fields, actual)).length;
    if (count > 0)
      return `${start}\nIt was recorded ${count === 1 ? 'once' : `${count} times`}, and is now made more often.\n${remedy}`;
    const shown = fieldsOf(hidden);
    const [nearest] = this.#recorded
      .map((each) => ({ ...each, distance: distance(each.fields, shown) }))
      .sort((a, b) => a.distance - b.distance || Number(a.isTaken ?? false) - Number(b.isTaken ?? false));
    if (!nearest) return `${start}\n${remedy}`;
    const { method, url } = nearest.exchange.request;
    const lines = describeDifference(nearest.fields, shown);
    return [start, `The nearest recorded request (-) is ${method} ${url}:`, ...lines, remedy].join('\n');
  }
}
