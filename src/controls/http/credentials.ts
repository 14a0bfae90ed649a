// Finds the credentials in requests and answers, and takes them out, along with their copies under other names.
import { isUtf8 } from 'node:buffer';
import { unescape } from 'node:querystring';
import { REDACTED, without, type Hidden } from '../../model/recording.js';
import { isCredential, isDistinctive, type Place } from './credential-names.js';
import { typeOf, type Exchange, type Fault, type HeaderList, type Sent } from './exchange.js';

type Side = 'request' | 'response';

// Patterns and no parsers, so that all else stays byte for byte, also in a stream of events or a body that was cut short.
// Each gives what comes before the value, the name within that, and the value.
const IN_JSON = /("([\w .-]{1,64})"\s*:\s*(?:\[\s*)?")([^"\\]*(?:\\.[^"\\]*)*)(?=")/g;
const IN_QUERY = /((?:^|[?&#]|&amp;|\\u0026)([\w.%[\]-]{1,64})=)([^&#\s"'<>\\]*)/g;
const IN_XML = /(<(?:[\w-]+:)?([\w-]{1,64})(?:\s[^<>]*)?>)([^<>]+)(?=<\/)/g;
const IN_PART = /(; name="([^"]{1,64})"\r\n(?:[^\r\n]+\r\n)*\r\n)([^]*?)(?=\r\n--)/g;
const IN_AUTHORITY = /(:\/\/[^\s/:@"]*:)([^\s/@"]+)(?=@)/g;
const NUMBER_IN_JSON = /("([\w .-]{0,64}(?:password|secret|otp|cvc|cvv))"\s*:\s*)(\d+)(?=\s*[,}])/gi;
const JWT = /^(eyJ[\w-]+\.[\w-]+\.)[\w-]+$/;
const TEXT_TYPE = /^text\/|json|xml|urlencoded/i;

export class Credentials {
  readonly #known = new Map<string, string>();
  #told = 0;

  constructor(
    private readonly variables: () => NodeJS.ProcessEnv,
    private readonly tell: (hidden: Hidden) => void,
  ) {}

  /** Of its headers only the type is kept: the others are not matched, and any of them could hold a credential. */
  hideRequest({ method, url, headers, body }: Sent): Sent {
    for (const [name, value = ''] of Object.entries(this.variables()))
      if (isCredential(name, value, 'variable')) this.#learn(value, 'request');
    for (const [name, value] of headers) this.#learnFromHeader(name, value);
    const type = typeOf({ headers });
    return this.#twice(() => ({
      method,
      url: this.#text(url, 'request'),
      headers: type ? [['content-type', type]] : [],
      body: this.#bytes(body, 'request'),
    }));
  }

  hide({ request, head, chunks, end, turn }: Exchange): Exchange {
    const hiddenRequest = this.hideRequest(request);
    const whole = Buffer.concat(chunks);
    const isText = isUtf8(whole) || (head !== undefined && TEXT_TYPE.test(typeOf(head)));
    return this.#twice(() => {
      const body = isText ? this.#bytes(whole, 'response') : whole;
      const parts = body.equals(whole) ? chunks : chunks.map((chunk) => this.#copies(chunk));
      return {
        request: hiddenRequest,
        head: head && { ...head, headers: this.#headers(head.headers) },
        // A credential may lie across two chunks.
        chunks: Buffer.concat(parts).equals(body) ? parts : [body],
        end: typeof end === 'string' ? end : this.#fault(end),
        turn,
      };
    });
  }

  /** Once more if it found a credential, since a copy may have come earlier. */
  #twice<Result>(hide: () => Result): Result {
    const result = hide();
    if (this.#known.size === this.#told) return result;
    this.#told = this.#known.size;
    this.tell([...this.#known]);
    return hide();
  }

  /** Gives what stands for it. A token that the code was given keeps its claims, which the code may read. */
  #learn(value: string, side: Side): string {
    if (value.includes(REDACTED)) return side === 'request' ? REDACTED : value;
    const standIn = (side === 'response' ? (JWT.exec(value)?.[1] ?? '') : '') + REDACTED;
    // The code has the server's own value while recording, and the stand-in later, so even a short one must leave the log.
    if (!isDistinctive(value) && (side === 'request' || value.length < 4)) return standIn;
    const plain = unescape(value.replaceAll('\\/', '/')).toWellFormed();
    for (const form of [value, plain, encodeURIComponent(plain), JSON.stringify(plain).slice(1, -1)])
      if (!this.#known.has(form)) this.#known.set(form, standIn);
    return side === 'request' ? REDACTED : (this.#known.get(value) ?? standIn);
  }

  #learnFromHeader(name: string, value: string): void {
    if (name.toLowerCase() === 'cookie') {
      for (const pair of value.split(';')) this.#learn(pair.slice(pair.indexOf('=') + 1).trim(), 'request');
    } else if (isCredential(name, value, 'header')) {
      const token = value.replace(/^\w+ +/, '');
      // `Bearer undefined` is the header of a machine that has no key, and in base64 it would look like one.
      const [user = '', ...password] = /^basic /i.test(value) ? Buffer.from(token, 'base64').toString().split(':') : [];
      for (const each of [token, password.join(':') || user]) this.#learn(each, 'request');
    }
  }

  #headers(headers: HeaderList): HeaderList {
    return headers.map(([name, value]) => {
      if (name.toLowerCase() === 'set-cookie') return [name, this.#cookie(value)];
      const isOne = !/^access-control-/i.test(name) && isCredential(name, value, 'header');
      return [name, isOne ? this.#learn(value, 'response') : this.#text(value, 'response')];
    });
  }

  #cookie(header: string): string {
    return header.replace(/^([^=;]*=)([^;]+)/, (pair, start: string, value: string) => {
      if (isDistinctive(value)) return start + this.#learn(value, 'response');
      this.#known.set(pair, start + REDACTED);
      return start + REDACTED;
    });
  }

  #text(text: string, side: Side): string {
    const named = (place: Place, quote = '') => {
      return (all: string, start: string, name: string, value: string) => {
        if (!isCredential(unescape(name), value, place)) return all;
        const isPlainWord = place === 'query' && !isDistinctive(value);
        if (isPlainWord && side === 'response') this.#known.set(`${name}=${value}`, `${name}=${REDACTED}`);
        return start + quote + (isPlainWord ? REDACTED : this.#learn(value, side)) + quote;
      };
    };
    const rest = text
      .replace(IN_JSON, named(side))
      .replace(IN_XML, named(side))
      .replace(IN_PART, named(side))
      .replace(IN_QUERY, named('query'))
      .replace(IN_AUTHORITY, (_, start: string, value: string) => start + this.#learn(value, side));
    return without([...this.#known], side === 'request' ? rest.replace(NUMBER_IN_JSON, named(side, '"')) : rest);
  }

  #bytes(bytes: Buffer, side: Side): Buffer {
    const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
    return Buffer.from(this.#text(bytes.toString(encoding), side), encoding);
  }

  #copies(chunk: Buffer): Buffer {
    return Buffer.from(without([...this.#known], chunk.toString('latin1')), 'latin1');
  }

  #fault(fault: Fault): Fault {
    return JSON.parse(without([...this.#known], JSON.stringify(fault))) as Fault;
  }
}
