// Tells a socket that expects data from one that is merely open, and puts sockets' own timeouts on the virtual clock.
import net from 'node:net';
import type { Undo } from '../control.js';
import { before, listen, wrap } from '../intercept.js';
import type { RealTime } from '../real-time.js';
import { Timeout, type Timeline } from './timeline.js';

/** How long another process has to start its reply, in a protocol whose messages we cannot tell apart. */
const REPLY_MS = 5000;
/** How long it has to go on with a reply, or to greet. */
const MORE_MS = 100;
/** Bytes between two of the test's own sockets have arrived by then, or never will. */
const ARRIVAL_MS = 1000;

interface Handle {
  reading?: boolean;
  bytesRead: number;
  bytesWritten: number;
  /** What is beneath TLS. */
  _parent?: Handle;
}

type Socket = net.Socket & {
  _handle?: Handle | null;
  _httpMessage?: unknown;
  _readableState: { ended: boolean };
  _onTimeout(): void;
  server?: net.Server;
};

interface State {
  isAccepted: boolean;
  /** Of a Unix socket or named pipe. */
  path?: unknown;
  /** The other end, if the test holds that too. */
  peer?: Socket;
  /** undici has sent a request on it. */
  isHttp?: boolean;
  readAtLastWrite?: number;
  traffic?: number;
  quietSince: number;
}

const wireOf = ({ _handle }: Socket) => _handle?._parent ?? _handle;

export class Sockets {
  readonly #states = new Map<Socket, State>();
  readonly undos: (Undo | undefined)[];

  constructor(
    private readonly real: RealTime,
    timeline: Timeline,
  ) {
    const { prototype } = net.Socket;
    const noteWrite = (socket: unknown) => {
      const state = this.#states.get(socket as Socket);
      if (state) state.readAtLastWrite = (socket as Socket).bytesRead;
    };
    this.undos = [
      before(prototype, 'connect', (socket, args) => {
        const [target] = args.flat();
        const path = typeof target === 'string' ? target : (Object(target) as { path?: unknown }).path;
        this.#add(socket as Socket, false, path);
      }),
      before(prototype, '_write', noteWrite),
      before(prototype, '_writev', noteWrite),
      listen<{ socket: Socket }>('net.server.socket', ({ socket }) =>
        this.#add(socket, true, socket.server?.address()),
      ),
      listen<{ socket: Socket; request: { upgrade?: unknown } }>('undici:client:sendHeaders', ({ socket, request }) => {
        const state = this.#states.get(socket);
        if (state) state.isHttp = !request.upgrade;
      }),
      virtualTimeouts(real, timeline),
    ];
  }

  get areOpen(): boolean {
    return this.#states.size > 0;
  }

  /** `holding` are the handles that keep the event loop alive. An HTTP client takes its idle sockets out of those. */
  expectData(holding: (socket: object) => boolean): boolean {
    const now = this.real.now();
    let isExpecting = false;
    for (const [socket, state] of this.#states) {
      const wire = wireOf(socket);
      if (!wire || socket.destroyed) {
        this.#states.delete(socket);
        continue;
      }
      const peer = state.peer ?? this.#findPeer(socket, state);
      const sent = peer && wireOf(peer)?.bytesWritten;
      const traffic = wire.bytesRead + wire.bytesWritten + (sent ?? 0);
      if (traffic !== state.traffic) Object.assign(state, { traffic, quietSince: now });
      const quietMs = now - state.quietSince;
      if (!socket._handle?.reading || socket._readableState.ended) continue;
      if (peer) {
        const isOnItsWay = sent === undefined || peer.writableFinished || sent > wire.bytesRead;
        isExpecting ||= isOnItsWay && quietMs < ARRIVAL_MS;
      } else if (state.isAccepted || holding(socket)) {
        const awaitsResponse = !state.isAccepted && Boolean(state.isHttp ?? socket._httpMessage);
        isExpecting ||=
          awaitsResponse ||
          quietMs < (state.readAtLastWrite === socket.bytesRead && !state.isAccepted ? REPLY_MS : MORE_MS);
      }
    }
    return isExpecting;
  }

  /** Whether this request of Node's is a write that stays open until the test reads from its other socket. */
  isBlockedWrite(request: { handle?: unknown }): boolean {
    for (const [socket, { peer }] of this.#states) {
      if (request.handle && socket._handle === request.handle) return !!peer && !peer._handle?.reading;
    }
    return false;
  }

  #add(socket: Socket, isAccepted: boolean, path: unknown): void {
    this.#states.set(socket, { isAccepted, path: typeof path === 'string' ? path : undefined, quietSince: 0 });
  }

  #findPeer(socket: Socket, state: State): Socket | undefined {
    if (socket.connecting) return undefined;
    for (const [other, its] of this.#states) {
      if (its.peer || its.isAccepted === state.isAccepted || other.connecting || its.path !== state.path) continue;
      if (other.localPort !== socket.remotePort || other.remotePort !== socket.localPort) continue;
      its.peer = socket;
      return (state.peer = other);
    }
    return undefined;
  }
}

/** Node keeps a socket's timer under a symbol, and calls its `refresh` whenever data passes. */
function virtualTimeouts(real: RealTime, timeline: Timeline): Undo | undefined {
  return wrap(net.Socket.prototype, 'setTimeout', (fn, self, args) => {
    const socket = self as Socket & Record<symbol, unknown>;
    const key = Object.getOwnPropertySymbols(socket).find(({ description }) => description === 'timeout');
    const old = key && socket[key];
    const result = Reflect.apply(fn, self, args);
    if (!key) return result;
    if (old instanceof Timeout) old.close();
    if (socket[key] === old) return result;
    real.clearTimeout(socket[key] as NodeJS.Timeout);
    socket[key] = timeline.start(() => socket.destroyed || socket._onTimeout(), args[0]).unref();
    return result;
  });
}
