// What a request must be, before anything is done for it.
import { hash, timingSafeEqual } from 'node:crypto';
import { HTTPException } from 'hono/http-exception';
import * as v from 'valibot';
import { jsonOf } from '../../log/decode.js';
import type { Action } from './protocol.js';

const MAX_BODY_MIB = 8;
const TYPES: Action['type'][] = ['accept', 'reject', 'run', 'delete'];
const ACTION = v.object({ type: v.picklist(TYPES), items: v.array(v.object({ id: v.string(), version: v.string() })) });

export const refusal = (status: 400 | 401 | 403 | 404 | 413, message: string) => new HTTPException(status, { message });

/** The name in `Host` is what gives away a foreign page that points its own domain here. A tunnel may change the port. */
export function checkSender(headers: Headers, hostNames: Set<string>): void {
  const host = headers.get('host')?.toLowerCase() ?? '';
  if (!hostNames.has(host.replace(/:\d+$/, ''))) {
    throw refusal(403, 'This server does not go by that name. Open the address that difflogtest serve printed.');
  }
  const origin = headers.get('origin');
  if (origin !== null && origin !== `http://${host}`) throw refusal(403, 'Requests from other pages are refused.');
}

/** Whether a tab is being opened by the user or by the page itself. No script in a browser can set these headers. */
export function isOwnVisit(headers: Headers): boolean {
  const site = headers.get('sec-fetch-site');
  return headers.get('sec-fetch-dest') === 'document' && (site === 'none' || site === 'same-origin');
}

export function isToken(given: string, token: string): boolean {
  // Hashes have one length, whatever was sent.
  const digest = (text: string) => hash('sha256', text, 'buffer');
  return timingSafeEqual(digest(given), digest(token));
}

export function checkToken(headers: Headers, token: string): void {
  if (isToken(headers.get('authorization') ?? '', `Bearer ${token}`)) return;
  throw refusal(401, 'The token is missing or wrong. Open the address that difflogtest serve printed.');
}

async function readJson({ headers, body }: Request): Promise<unknown> {
  const checkSize = (bytes: number) => {
    if (bytes > MAX_BODY_MIB * 2 ** 20) throw refusal(413, `A request may hold ${MAX_BODY_MIB} MiB. Send fewer items.`);
  };
  checkSize(Number(headers.get('content-length')));
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body as ReadableStream<Uint8Array> | null)?.values({ preventCancel: true }) ?? []) {
    checkSize((size += chunk.length));
    chunks.push(chunk);
  }
  const value = jsonOf(Buffer.concat(chunks).toString());
  if (value === undefined) throw refusal(400, 'The body is not JSON.');
  return value;
}

export async function readAction(request: Request): Promise<Action> {
  const value = await readJson(request);
  if (v.is(ACTION, value)) return value;
  throw refusal(400, `An action has a "type" (${TYPES.join(', ')}) and "items", each with an "id" and a "version".`);
}
