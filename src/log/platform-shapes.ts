// Node's and the web's classes keep their state in fields that change between versions, so each is read through its
// public interface. They are known by their tag: naming the global `Headers` would load all of fetch.
import type { KeyObject, webcrypto } from 'node:crypto';
import { types } from 'node:util';
import { keys } from './intrinsics.js';
import { type Ancestor, className, headOf, read, type Shape } from './shape.js';

type Contents = Partial<Shape>;
type Reader = (value: object) => Contents;

function getters(...names: string[]): Reader {
  return (value) => ({ slots: names.map((name) => [name, read(value, name)]) });
}

const pairs: Reader = (value) => ({ pairs: [...(value as Iterable<[unknown, unknown]>)] });
const text: Reader = (value) => ({ argument: { value: (value as URL).toString() }, complete: true });
const nothing: Reader = () => ({});

// The bytes of a blob or a body can only be read asynchronously, and a value is printed at the time of the call.
function blob(...names: string[]): Reader {
  return (value) => ({ ...getters(...names)(value), opaque: read(value, 'size') === 0 ? undefined : 'Blob' });
}

function message(...names: string[]): Reader {
  return (value) => getters(...names, 'headers', 'body')(value);
}

/** A digest, because a log is committed and a key may be a real one. */
function keyObject(key: KeyObject): Contents {
  const material =
    key.type === 'secret'
      ? key.export()
      : key.export({ format: 'der', type: key.type === 'public' ? 'spki' : 'pkcs8' });
  const digest = process.getBuiltinModule('node:crypto').createHash('sha256').update(material).digest('hex');
  return {
    head: 'KeyObject',
    slots: [
      ['type', key.type],
      ['sha256', digest],
    ],
  };
}

function cryptoKey(value: object): Contents {
  const { algorithm, extractable, usages } = value as webcrypto.CryptoKey;
  const key = process.getBuiltinModule('node:crypto').KeyObject.from(value as webcrypto.CryptoKey);
  return {
    head: 'CryptoKey',
    slots: [
      ['algorithm', sorted(algorithm)],
      ['extractable', extractable],
      ['usages', [...usages].sort()],
      ['key', key],
    ],
  };
}

function sorted(options: object): object {
  return Object.fromEntries(Object.entries(options).sort(([a], [b]) => (a < b ? -1 : 1)));
}

const intl: Reader = (value) => ({ slots: Object.entries(sorted((value as Intl.Collator).resolvedOptions())) });

const READERS = new Map<string, Reader>([
  ['URL', text],
  ['Intl.Locale', text],
  ['URLSearchParams', pairs],
  ['Headers', pairs],
  ['FormData', pairs],
  ['Request', message('method', 'url', 'redirect', 'credentials', 'mode', 'cache', 'referrer', 'integrity')],
  ['Response', message('status', 'statusText', 'type', 'url', 'redirected')],
  ['Blob', blob('type', 'size')],
  ['File', blob('name', 'type', 'size')],
  ['AbortController', getters('signal')],
  ['AbortSignal', getters('aborted', 'reason')],
  ['Event', getters('type', 'bubbles', 'cancelable', 'defaultPrevented')],
  ['CustomEvent', getters('type', 'bubbles', 'cancelable', 'defaultPrevented', 'detail')],
  ['MessageEvent', getters('type', 'data', 'origin', 'lastEventId')],
  ['TextDecoder', getters('encoding', 'fatal', 'ignoreBOM')],
  ['TextEncoder', getters('encoding')],
  ['EventTarget', nothing],
  ['ReadableStream', nothing],
  ['WritableStream', nothing],
  ['TransformStream', nothing],
  ['Promise', nothing],
]);

const EMITTER_FIELDS = new Set(['_events', '_eventsCount', '_maxListeners', '_readableState', '_writableState']);

function readerFor(tag: string): Reader | undefined {
  if (tag.startsWith('Temporal.')) return text;
  return READERS.get(tag) ?? (tag.startsWith('Intl.') ? intl : undefined);
}

function isClass(chain: Ancestor[], name: string, method: string): boolean {
  return chain.some((ancestor) => ancestor.name === name && method in ancestor.prototype);
}

function tagged(value: object, chain: Ancestor[]): Shape | undefined {
  // Older versions of Node hand out instances of internal subclasses.
  const visible = /^(?:Internal|Cloned|Transfer+ed)(?:Blob|File|\w+Stream)$/.test(chain[0]?.name ?? '')
    ? chain.slice(1)
    : chain;
  for (const ancestor of chain) {
    // Node 20 gives this one class no tag.
    const isMessage = ancestor.name === 'MessageEvent' && 'lastEventId' in ancestor.prototype;
    const tag = isMessage ? ancestor.name : ancestor.tag;
    const reader = tag === undefined ? undefined : readerFor(tag);
    if (tag === undefined || !reader) continue;
    return { head: ancestor === visible[0] ? tag : headOf(visible, tag), keys: keys(value), ...reader(value) };
  }
  return undefined;
}

/** Symbol keys are left out of all of these: that is where Node keeps its own state. */
export function platformShape(value: object, chain: Ancestor[]): Shape | undefined {
  if (types.isKeyObject(value)) return { head: '', keys: keys(value), ...keyObject(value) };
  if (types.isCryptoKey(value)) return { head: '', keys: [], ...cryptoKey(value) };
  const head = className(chain);
  if (isClass(chain, 'Timeout', 'hasRef') || isClass(chain, 'Immediate', 'hasRef')) return { head, keys: [] };
  if (isClass(chain, 'MIMEType', 'essence') || isClass(chain, 'X509Certificate', 'fingerprint256')) {
    return { head, keys: keys(value), ...text(value) };
  }
  if (isClass(chain, 'EventEmitter', 'setMaxListeners')) {
    return { head, keys: keys(value).filter((key) => !EMITTER_FIELDS.has(key)) };
  }
  return tagged(value, chain);
}
