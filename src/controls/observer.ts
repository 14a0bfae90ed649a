// Notes the ports that a test was given and the digests that it made, by which the rules know them in its log.
import type { AddressInfo, Server, Socket } from 'node:net';
import type { Socket as UdpSocket } from 'node:dgram';
import { DIGEST_START, type Observed } from '../log/circumstances.js';
import type { Control } from './control.js';
import { listen, wrap, type Method } from './intercept.js';

const MOST_DIGESTS = 20_000;

let observed: Observed | undefined;

/** Starts a new record of what the running code does, and gives it. It fills as the code runs. */
export function observe(): Observed {
  return (observed = { ports: [], clientPorts: [], digests: [], usedCrypto: false });
}

export const isTelling = (record: Observed | undefined): boolean =>
  !!record && (record.usedCrypto || record.ports.length + record.clientPorts.length + record.digests.length > 0);

export function noteCryptoUse(): void {
  if (observed) observed.usedCrypto = true;
}

function noteDigest(digest: unknown, encoding?: unknown): void {
  if (!observed || observed.digests === 'too many' || !digest) return;
  const bytes =
    typeof digest === 'string' ? Buffer.from(digest, encoding as BufferEncoding) : Buffer.from(digest as Buffer);
  if (observed.digests.push(bytes.toString('hex', 0, DIGEST_START / 2)) > MOST_DIGESTS) observed.digests = 'too many';
}

function after(owner: object, name: string, then: (result: unknown, args: unknown[]) => void): void {
  wrap(owner, name, (real, self, args) => {
    const result = Reflect.apply(real, self, args);
    then(result, args);
    return result;
  });
}

function watchDigests(): void {
  const crypto = process.getBuiltinModule('crypto');
  for (const { prototype } of [crypto.Hash, crypto.Hmac]) {
    after(prototype, 'digest', (digest, [encoding]) => noteDigest(digest, encoding));
    // As a stream, a hash hands on its digest.
    after(prototype, 'push', (_, [digest]) => noteDigest(digest));
  }
  after(crypto, 'hash', (digest, [, , encoding]) =>
    noteDigest(digest, typeof encoding === 'string' ? encoding : 'hex'),
  );
  for (const name of ['pbkdf2Sync', 'scryptSync']) after(crypto, name, (key) => noteDigest(key));
  for (const name of ['digest', 'sign']) {
    // The caller's own promise still rejects.
    after(
      Object.getPrototypeOf(crypto.subtle) as object,
      name,
      (result) => void (result as Promise<unknown>).then(noteDigest, () => undefined),
    );
  }
}

/** Only a port that the system picks differs from run to run. One that the code names stays in the log. */
const isAnyPort = (port: unknown) => typeof port === 'function' || Number(port ?? 0) === 0;

function watchPorts(): void {
  const notePort = (owner: Server | UdpSocket) => {
    const { port } = Object(owner.address()) as Partial<AddressInfo>;
    if (port !== undefined) observed?.ports.push(port);
  };
  const unchosen = new WeakSet<Server>();
  listen<{ server: Server; options: { port?: unknown } }>(
    'tracing:net.server.listen:asyncStart',
    ({ server, options }) => {
      unchosen[isAnyPort(options.port) ? 'add' : 'delete'](server);
    },
  );
  listen<{ server: Server }>(
    'tracing:net.server.listen:asyncEnd',
    ({ server }) => unchosen.has(server) && notePort(server),
  );
  listen<{ socket: Socket }>(
    'net.server.socket',
    ({ socket: { remotePort } }) => remotePort && observed?.clientPorts.push(remotePort),
  );
  listen<{ socket: UdpSocket }>('udp.socket', ({ socket }) => {
    const bind = (...args: unknown[]) => {
      const [first] = args;
      const port = typeof first === 'object' ? (first as { port?: unknown } | null)?.port : first;
      if (isAnyPort(port)) socket.prependOnceListener('listening', () => notePort(socket));
      return ((Object.getPrototypeOf(socket) as UdpSocket).bind as Method).apply(socket, args);
    };
    Object.defineProperty(socket, 'bind', { value: bind, writable: true, configurable: true });
  });
}

/** Called once in a process or thread, before any code that is to be observed has loaded. */
export function prepareObserver(): void {
  watchDigests();
  watchPorts();
}

export const observer: Control = { prepare: prepareObserver, beforeImport: (test) => void (test.observed = observe()) };
