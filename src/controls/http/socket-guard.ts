// Stops what goes past the interceptors: any connection to another machine, and HTTP to another's server on this one.
import { AsyncLocalStorage } from 'node:async_hooks';
import http2 from 'node:http2';
import net from 'node:net';
import type { Undo } from '../control.js';
import { wrap } from '../intercept.js';
import { addressOf, isOnThisMachine, type Address, type OwnServers } from './own-servers.js';

const REQUEST_LINE = /^[A-Z-]+ \S+ HTTP\/\d/;

/** `net.connect` passes its arguments on as one list. */
function targetOf(args: unknown[]): Address {
  const [first, second] = args.flat();
  if (typeof first === 'object' && first !== null) return first;
  if (typeof first === 'string' && Number.isNaN(Number(first))) return { path: first };
  return { port: Number(first), host: typeof second === 'string' ? second : undefined };
}

export class SocketGuard {
  readonly #isRecording = new AsyncLocalStorage<true>();

  constructor(
    private readonly own: OwnServers,
    private readonly refuse: (message: string) => Error,
  ) {}

  /** For the real requests of a recording. */
  allow<Result>(connect: () => Result): Result {
    return this.#isRecording.run(true, connect);
  }

  watch(): (Undo | undefined)[] {
    const connecting = wrap(net.Socket.prototype, 'connect', (real, self, args) => {
      const [socket, target] = [self as net.Socket, targetOf(args)];
      if (this.#isRecording.getStore() || this.own.has(target)) return real.apply(self, args);
      // In this order, since `connect` puts the socket's usual `write` back.
      if (isOnThisMachine(target)) return this.#watchFirstWrite(real.apply(self, args) as net.Socket, target);
      const error = this.#refusal(target);
      process.nextTick(() => socket.destroy(error));
      // What is written meanwhile then waits, and gives no error of its own.
      return Object.assign(socket, { connecting: true });
    });
    // Its bytes go from native code, where no `write` shows them.
    const inHttp2 = wrap(http2, 'connect', (real, self, args) => {
      const target = addressOf(new URL(args[0] as string));
      if (!this.own.has(target)) throw this.#refusal(target);
      return real.apply(self, args);
    });
    return [connecting, inHttp2, () => this.#isRecording.disable()];
  }

  /** A database on this machine is let through. */
  #watchFirstWrite(socket: net.Socket, target: Address): net.Socket {
    const undo = wrap(socket, 'write', (real, self, args) => {
      undo?.();
      const [data] = args;
      const text = typeof data === 'string' ? data : data instanceof Uint8Array ? Buffer.from(data).toString() : '';
      if (!REQUEST_LINE.test(text)) return real.apply(self, args);
      socket.destroy(this.#refusal(target));
      return false;
    });
    return socket;
  }

  #refusal({ host, port, path }: Address): Error {
    return this.refuse(
      `A connection to ${path ?? `${host ?? 'localhost'}:${port}`} was stopped, because recordHttp cannot record it. ` +
        'It records the global fetch, node:http and node:https, and not the undici package, HTTP/2 or other sockets. ' +
        'Use one of those, replace that client with a fake, or set recordHttp: false.',
    );
  }
}
