// How a request and its answer read in a log.
import { entry } from '../../log/entries.js';
import type { Slot } from '../../runtime/session.js';
import { valueOf } from './bodies.js';
import { typeOf, type Exchange, type Fault } from './exchange.js';

/** Bytes are told by their number: the recording holds them, and is compared too. */
function shown(value: unknown): unknown {
  if (Buffer.isBuffer(value)) return `<${value.length} bytes>`;
  if (Array.isArray(value)) return value.map(shown);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, shown(each)]));
}

const reasonOf = ({ cause, fields, message }: Fault): string =>
  cause ? reasonOf(cause) : String(fields?.code ?? message);

function resultOf({ head, end }: Exchange): string {
  if (!head) return typeof end === 'string' ? 'no answer' : reasonOf(end);
  if (end === 'complete') return `${head.status}`;
  return `${head.status}, ${end === 'open' ? 'left open' : `then ${reasonOf(end)}`}`;
}

/** Fills a place in the log from an exchange that has no credentials left. */
export function logExchange(slot: Slot | undefined, exchange: Exchange): void {
  const { request, head, chunks } = exchange;
  const line = `${request.method} ${request.url} → ${resultOf(exchange)}`;
  const answer = Buffer.concat(chunks);
  const parts = {
    ...(request.headers.length > 0 && { headers: Object.fromEntries(request.headers) }),
    ...(request.body.length > 0 && { request: shown(valueOf(request.body, typeOf(request))) }),
    ...(head && answer.length > 0 && { response: shown(valueOf(answer, typeOf(head))) }),
  };
  if (Object.keys(parts).length === 0) slot?.fill(() => entry('HTTP', line));
  else slot?.fillWith(parts, (text) => entry('HTTP', `${line} ${text}`));
}
