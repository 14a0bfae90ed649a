// Finds the credentials in requests and answers, and takes them out, along with their copies under other names.
import { isUtf8 } from 'node:buffer';
import { unescape } from 'node:querystring';
import { secrets } from '../../../replacements/secrets.js';
import { ISSUED, REDACTED, without, type Hidden } from '../../model/recording.js';
import { credentialsIn, isCredential, isDistinctive, type Place } from './credential-names.js';
import { typeOf, type Exchange, type Fault, type HeaderList, type Sent } from './exchange.js';
import { headersSetIn, schemeOf } from './request-headers.js';

type Side = 'request' | 'response';

// Patterns and no parsers, so that all else stays byte for byte, also in a stream of events or a body that was cut short.
// Each gives what comes before the value, the name within that, and the value.
const IN_JSON = /("([\w .-]{1,64})"\s*:\s*(?:\[\s*)?")([^"\\]*(?:\\.[^"\\]*)*)(?=")/g;
const IN_QUERY = /((?:^|[?&#]|&amp;|\\u0026)([\w.%[\]-]{1,64})=)([^&#\s"'<>\\]*)/g;
const IN_XML = /(<(?:[\w-]+:)?([\w-]{1,64})(?:\s[^<>]*)?>)([^<>]+)(?=<\/)/g;
const IN_PART = /(; name="([^"]{1,64})"\r\n(?:[^\r\n]+\r\n)*\r\n)([^]*?)(?=\r\n--)/g;
/** GraphQL or JSON within a string of JSON. */
const IN_STRING = /((?<![\w-])([\w-]{1,64})(?:\\")?\s*:\s*\\")((?:\\\\\\"|\\[^"]|[^"\\]){1,4096}?)(?=\\")/g;
const IN_GRAPHQL = /((?<![\w-])(\w{1,64})\s*:\s*")(?![\s,:}\]])((?:[^"\\\n]|\\.){1,4096})(?=")/g;
const IN_PAIR =
  /("\w{0,16}(?:name|key)"\s*:\s*"([\w ./-]{1,64})"\s*,(?:\s*"\w+"\s*:\s*"?\w*"?\s*,){0,3}\s*"\w{0,16}value"\s*:\s*")([^"\\]*(?:\\.[^"\\]*)*)(?=")/gi;
const IN_TURNED_PAIR =
  /("value"\s*:\s*")(?=(?:[^"\\]|\\.){1,4096}"\s*,\s*"(?:name|key)"\s*:\s*"([\w ./-]{1,64})")((?:[^"\\]|\\.)+)/gi;
const IN_AUTHORITY = /(:\/\/[^\s/:@"]*:)([^\s/@"]+)(?=@)/g;
const NUMBER_IN_JSON = /("([\w .-]{0,64}(?:password|secret|otp|cvc|cvv))"\s*:\s*)(\d+)(?=\s*[,}])/gi;
const OAUTH_CODE = /((?:^|[?&])code=|"code"\s*:\s*")([^&#\s"\\]+)/g;
const SHAPES = [
  ...secrets()
    .filter(({ name }) => name !== 'url_passwords')
    .map(({ pattern }) => new RegExp(pattern, 'g')),
  /(?<=hooks\.slack\.com\/services\/\w{1,32}\/\w{1,32}\/|discord\.com\/api\/webhooks\/\d{1,32}\/)[\w-]{16,}/g,
];
/** The user's way to name a credential that nothing else gives away. */
const MARKED = /^REDACT_/;
const JWT = /^(eyJ[\w-]+\.[\w-]+\.)[\w-]+$/;
const TEXT_TYPE = /^text\/|json|xml|urlencoded/i;

export class Credentials {
  readonly #known = new Map<string, string>();
  #told = 0;
  #issued = 0;

  constructor(
    readonly variables: () => NodeJS.ProcessEnv,
    private readonly tell: (hidden: Hidden) => void,
  ) {}

  /** Of its headers, those that the code set are kept. */
  hideRequest({ method, url, headers, body }: Sent): Sent {
    for (const [name, value = ''] of Object.entries(this.variables())) {
      if (!MARKED.test(name)) for (const each of credentialsIn(name, value)) this.#learn(each, 'request');
      else if (value.length >= 4 && value !== 'undefined' && !value.includes(REDACTED)) this.#remember(value, REDACTED);
    }
    for (const [name, value] of headers) this.#learnFromHeader(name, value);
    return this.#twice(() => ({
      method,
      url: this.#text(url, 'request'),
      headers: headersSetIn(headers).map(([name, value]) => [name, this.#requestHeader(name, value)]),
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
    if (value.includes(REDACTED)) return side === 'response' || value.match(ISSUED) ? value : REDACTED;
    const known = this.#known.get(value);
    if (known !== undefined) return known;
    // The code has the server's own value while recording, and the stand-in later, so even a short one must leave the log.
    if (!isDistinctive(value) && (side === 'request' || value.length < 4)) return REDACTED;
    if (side === 'request') return this.#remember(value, REDACTED);
    const scheme = schemeOf(value);
    if (scheme) return scheme + this.#learn(value.slice(scheme.length), side);
    return this.#remember(value, `${JWT.exec(value)?.[1] ?? ''}${REDACTED}_${++this.#issued}`);
  }

  #remember(value: string, standIn: string): string {
    const plain = unescape(value.replaceAll('\\/', '/')).toWellFormed();
    for (const form of [value, plain, encodeURIComponent(plain), JSON.stringify(plain).slice(1, -1)])
      if (!this.#known.has(form)) this.#known.set(form, standIn);
    return standIn;
  }

  #requestHeader(name: string, value: string): string {
    if (name === 'cookie') return REDACTED;
    const hidden = this.#text(value, 'request');
    if (!isCredential(name, value, 'header')) return hidden;
    return schemeOf(value) + (hidden.match(ISSUED)?.join(' ') ?? REDACTED);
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
        return start + quote + (isPlainWord && !this.#known.has(value) ? REDACTED : this.#learn(value, side)) + quote;
      };
    };
    const learnAfter = (_: string, start: string, value: string) => start + this.#learn(value, side);
    let rest = text
      .replace(IN_JSON, named(side))
      .replace(IN_PAIR, named(side))
      .replace(IN_TURNED_PAIR, named(side))
      .replace(IN_STRING, named(side))
      .replace(IN_GRAPHQL, named(side))
      .replace(IN_XML, named(side))
      .replace(IN_PART, named(side))
      .replace(IN_QUERY, named('query'))
      .replace(IN_AUTHORITY, learnAfter);
    if (side === 'request' && text.includes('authorization_code')) rest = rest.replace(OAUTH_CODE, learnAfter);
    for (const shape of SHAPES) rest = rest.replace(shape, (value) => this.#learn(value, side));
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
