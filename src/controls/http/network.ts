// Makes the real requests, and keeps what they give.
import type { Credentials } from './credentials.js';
import { faultOf, headerOf, typeOf, type Exchange } from './exchange.js';
import { writeHar } from './har.js';
import { logExchange } from './log-entry.js';
import { Playback } from './playback.js';
import { withOrigins } from './request-headers.js';
import type { Question, Source } from './source.js';

export class Network implements Source {
  readonly #exchanges: Exchange[] = [];
  readonly #unfinished = new Set<() => void>();
  #turns = 0;

  constructor(private readonly credentials: Credentials) {}

  take({ request, send, signal, slot }: Question) {
    const exchange: Exchange = { request, chunks: [], end: 'open' };
    const playback = new Playback(exchange, signal);
    const leaving = new AbortController();
    this.#exchanges.push(exchange);
    const done = new Promise<void>((resolve) => {
      const finish = () => {
        if (!this.#unfinished.delete(finish)) return;
        leaving.abort();
        logExchange(slot, this.#hide(exchange));
        resolve();
      };
      this.#unfinished.add(finish);
      signal.addEventListener('abort', finish);
      void this.#receive(playback, send, leaving.signal, resolve).then(finish);
    });
    return { playback, done };
  }

  close(): Buffer | undefined {
    for (const finish of this.#unfinished) finish();
    // Again, since a value of an early answer may have proved to be a credential only when it was sent back.
    return this.#exchanges.length > 0 ? writeHar(this.#exchanges.map((each) => this.#hide(each))) : undefined;
  }

  #hide(exchange: Exchange): Exchange {
    const hidden = this.credentials.hide(exchange);
    return { ...hidden, request: withOrigins(exchange.request, hidden.request, this.credentials.variables()) };
  }

  async #receive(playback: Playback, send: Question['send'], signal: AbortSignal, onEndless: () => void) {
    const { exchange } = playback;
    const chunks: Buffer[] = [];
    let head: Exchange['head'];
    let isStream = false;
    const show = (end: Exchange['end']) => {
      if (signal.aborted) return;
      exchange.turn ??= this.#turns++;
      const shown = isStream || chunks.length < 2 ? chunks : [Buffer.concat(chunks)];
      Object.assign(exchange, { head, end, chunks: [...shown] });
      playback.wake();
    };
    try {
      const { body, ...rest } = await send(signal);
      head = rest;
      // Where a body of known length is cut into chunks is chance, so it is passed on whole.
      isStream = headerOf(head.headers, 'content-length') === undefined;
      if (isStream) show('open');
      if (/event-stream/i.test(typeOf(head))) onEndless();
      for await (const chunk of body) {
        chunks.push(Buffer.from(chunk));
        if (isStream) show('open');
      }
      show('complete');
    } catch (error) {
      show(faultOf(error));
    }
  }
}
