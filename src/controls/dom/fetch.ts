// `fetch` and `AbortSignal` stay Node's, while `Blob` and `FormData` are the window's. This has each side take the other's.
import { Blob as NodeBlob, File as NodeFile } from 'node:buffer';
import type { Undo } from '../control.js';
import { hiddenProxy, redefine, wrap, type Method } from '../intercept.js';
import type { DomWindow } from './window.js';

/** A request's body has to be read synchronously, and neither library offers that, so this reads their private fields. */
function bytesOf(blob: Blob): Uint8Array {
  for (const key of Object.getOwnPropertySymbols(blob)) {
    const held = Reflect.get(blob, key) as { _buffer?: unknown; _bytes?: unknown } | undefined;
    const bytes = [held, held?._buffer, held?._bytes].find((each) => each instanceof Uint8Array);
    if (bytes) return bytes;
  }
  throw new TypeError("difflogtest cannot read a Blob of this version of the DOM library. Pass the Blob's bytes.");
}

function toNodeBlob(blob: Blob & { name?: string }): NodeBlob {
  const { name, type } = blob;
  return name === undefined ? new NodeBlob([bytesOf(blob)], { type }) : new NodeFile([bytesOf(blob)], name, { type });
}

function convertBodies(window: DomWindow): (Undo | undefined)[] {
  const NodeFormData = FormData;
  const toNode = (body: unknown): unknown => {
    if (body instanceof window.Blob) return toNodeBlob(body);
    if (!(body instanceof window.FormData)) return body;
    const form = new NodeFormData();
    for (const [name, value] of body) form.append(name, toNode(value));
    return form;
  };
  const request = ([input, init]: unknown[]) => {
    const { body } = (init ?? {}) as RequestInit;
    const isRelative = typeof input === 'string' && !URL.canParse(input);
    const converted = toNode(body);
    return [
      isRelative ? new URL(input, window.location.href).href : input,
      converted === body ? init : { ...(init as RequestInit), body: converted },
    ];
  };
  const response = ([body, ...rest]: unknown[]) => [toNode(body), ...rest];

  const convertArguments = (name: 'Request' | 'Response', convert: (args: unknown[]) => unknown[]): Undo => {
    const value = hiddenProxy(globalThis[name], {
      construct: (target, args, newTarget) => Reflect.construct(target, convert(args), newTarget) as object,
    });
    return redefine(globalThis, name, { value, writable: true });
  };
  return [
    wrap(Response.prototype, 'blob', async (_, self) => {
      const { headers } = self as Response;
      const bytes = new Uint8Array(await (self as Response).arrayBuffer());
      return new window.Blob([bytes], { type: headers.get('content-type') ?? '' });
    }),
    wrap(globalThis, 'fetch', (real, self, args) => real.apply(self, request(args))),
    wrap(URL, 'createObjectURL', (real, self, [blob]) => real.call(self, toNode(blob))),
    convertArguments('Request', request),
    convertArguments('Response', response),
  ];
}

/** Gives jsdom's `Blob` the reading methods of Node's, whose place it takes. */
function completeBlob({ Blob: { prototype } }: DomWindow): void {
  for (const name of ['arrayBuffer', 'bytes', 'stream', 'text']) {
    if (name in prototype || !(name in NodeBlob.prototype)) continue;
    Reflect.set(prototype, name, function (this: Blob) {
      const blob = toNodeBlob(this);
      return (Reflect.get(blob, name) as Method).call(blob);
    });
  }
}

/** jsdom refuses a signal that is not its own. */
function takeSignals(window: DomWindow): Undo | undefined {
  return wrap(window.EventTarget.prototype, 'addEventListener', (real, self, args) => {
    const [type, listener, options] = args as [string, () => void, { signal?: unknown; capture?: boolean } | undefined];
    const signal = options?.signal;
    if (!(signal instanceof AbortSignal)) return real.apply(self, args);
    if (signal.aborted) return undefined;
    const remove = () => (self as EventTarget).removeEventListener(type, listener, { capture: options?.capture });
    signal.addEventListener('abort', remove);
    return real.call(self, type, listener, { ...options, signal: undefined });
  });
}

/** Call it while the globals are still Node's. */
export function joinWithNode(window: DomWindow): (Undo | undefined)[] {
  // An aborted signal throws Node's `DOMException`, which has to count as the window's too.
  const kinds = [DOMException.prototype, window.DOMException.prototype];
  Object.defineProperty(window.DOMException, Symbol.hasInstance, {
    configurable: true,
    value(this: { prototype: object }, value: object) {
      const accepted = this === window.DOMException ? kinds : [this.prototype];
      return accepted.some((kind) => Object.prototype.isPrototypeOf.call(kind, value));
    },
  });
  completeBlob(window);
  return [takeSignals(window), ...convertBodies(window)];
}
