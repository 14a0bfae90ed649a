// Exchanges as a HAR 1.2 file. What that format has no field for is in fields that start with an underscore.
import * as v from 'valibot';
import { asText } from '../../log/bundle.js';
import { messageOf } from '../../model/user-error.js';
import { headerOf, typeOf, type Exchange, type Fault, type HeaderList } from './exchange.js';
import { headersToKeep } from './request-headers.js';

const FAULT: v.GenericSchema<Fault> = v.object({
  name: v.string(),
  message: v.string(),
  fields: v.optional(v.record(v.string(), v.union([v.string(), v.number(), v.boolean()]))),
  cause: v.optional(v.lazy(() => FAULT)),
  errors: v.optional(v.array(v.lazy(() => FAULT))),
});
const COUNT = v.pipe(v.number(), v.integer(), v.minValue(0));
const BODY = { mimeType: v.optional(v.string()), text: v.optional(v.string(), '') };
const BASE64 = v.optional(v.literal('base64'));

const HEADERS = v.array(v.object({ name: v.string(), value: v.string(), _variables: v.optional(v.array(v.string())) }));

const ENTRY = v.object({
  request: v.object({
    method: v.string(),
    url: v.pipe(v.string(), v.url()),
    headers: v.optional(HEADERS, []),
    postData: v.optional(v.object({ ...BODY, _encoding: BASE64 })),
  }),
  response: v.object({
    status: v.pipe(COUNT, v.maxValue(999)),
    statusText: v.string(),
    headers: HEADERS,
    content: v.object({ ...BODY, encoding: BASE64, _chunks: v.optional(v.array(COUNT), []) }),
  }),
  _end: v.optional(v.union([v.literal('open'), FAULT])),
  _turn: v.optional(COUNT),
});
const HAR = v.object({ log: v.object({ entries: v.array(ENTRY) }) });

function cut(body: Buffer, lengths: number[]): Buffer[] {
  let at = 0;
  const chunks = lengths.map((length) => body.subarray(at, (at += length)));
  return [...chunks, body.subarray(at)].filter((chunk) => chunk.length > 0);
}

function exchangeOf({ request, response, _end, _turn }: v.InferOutput<typeof ENTRY>, index: number): Exchange {
  const { method, url, postData } = request;
  const sent = new Map(request.headers.map(({ name, value }) => [name.toLowerCase(), value]));
  if (postData?.mimeType) sent.set('content-type', postData.mimeType);
  const { status, statusText, content } = response;
  const headers: HeaderList = response.headers.map(({ name, value }) => [name, value]);
  const end = _end ?? (status === 0 ? 'open' : 'complete');
  return {
    request: {
      method,
      url,
      headers: [...sent],
      origins: Object.fromEntries(request.headers.map(({ name, _variables = [] }) => [name.toLowerCase(), _variables])),
      body: Buffer.from(postData?.text ?? '', postData?._encoding),
    },
    head: status === 0 ? undefined : { status, statusText, headers },
    chunks: cut(Buffer.from(content.text, content.encoding), content._chunks),
    end,
    turn: status === 0 && end === 'open' ? undefined : (_turn ?? index),
  };
}

/** Gives the exchanges, or what is wrong with the file. */
export function readHar(text: string): Exchange[] | string {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    return `it is not JSON (${messageOf(error)})`;
  }
  const { success, output, issues } = v.safeParse(HAR, json, { abortEarly: true });
  return success ? output.log.entries.map(exchangeOf) : `${v.getDotPath(issues[0]) ?? 'log'} is missing or not valid`;
}

const pairsOf = (list: Iterable<[string, string]>) => Array.from(list, ([name, value]) => ({ name, value }));

function textOf(bytes: Buffer, encodingKey: string) {
  const text = asText(bytes);
  return text === undefined ? { text: bytes.toString('base64'), [encodingKey]: 'base64' } : { text };
}

/** No time is kept, so that a new recording differs only where the answers do. */
function entryOf({ request, head, chunks, end, turn }: Exchange, index: number) {
  const { status, statusText, headers } = head ?? { status: 0, statusText: '', headers: [] };
  const body = Buffer.concat(chunks);
  const common = { httpVersion: 'HTTP/1.1', cookies: [], headersSize: -1, bodySize: -1 };
  return {
    startedDateTime: '2000-01-01T00:00:00.000Z',
    time: 0,
    request: {
      method: request.method,
      url: request.url,
      headers: headersToKeep(request.headers).map(([name, value]) => {
        const variables = request.origins?.[name] ?? [];
        return { name, value, ...(variables.length > 0 && { _variables: variables }) };
      }),
      queryString: pairsOf(new URL(request.url).searchParams),
      ...(request.body.length > 0 && { postData: { mimeType: typeOf(request), ...textOf(request.body, '_encoding') } }),
      ...common,
    },
    response: {
      status,
      statusText,
      headers: pairsOf(headers),
      content: {
        size: body.length,
        mimeType: typeOf({ headers }),
        ...textOf(body, 'encoding'),
        ...(chunks.length > 1 && { _chunks: chunks.map(({ length }) => length) }),
      },
      redirectURL: headerOf(headers, 'location') ?? '',
      ...common,
    },
    cache: {},
    timings: { send: 0, wait: 0, receive: 0 },
    ...(end !== 'complete' && { _end: end }),
    ...(turn !== index && { _turn: turn }),
  };
}

export function writeHar(exchanges: Exchange[]): Buffer {
  const turns = exchanges.flatMap(({ turn }) => turn ?? []).sort((a, b) => a - b);
  const entries = exchanges.map((each, index) =>
    entryOf({ ...each, turn: each.turn === undefined ? undefined : turns.indexOf(each.turn) }, index),
  );
  const log = { version: '1.2', creator: { name: 'difflogtest', version: '1' }, entries };
  return Buffer.from(`${JSON.stringify({ log }, null, 2)}\n`);
}
