import type { ChildProcess } from 'node:child_process';
import net from 'node:net';
import os from 'node:os';
import type { Undo } from '../control.js';
import { before, listen } from '../intercept.js';

/** Where a connection goes. With a path, it is a local socket. */
export interface Address {
  host?: string | null;
  port?: string | number | null;
  path?: string | null;
}

export const addressOf = ({ hostname, port, protocol }: URL): Address => ({
  host: hostname,
  port: port || (protocol === 'https:' ? 443 : 80),
});

export function isOnThisMachine({ host, path }: Address): boolean {
  if (path || !host) return true;
  const name = host.toLowerCase().replace(/^\[|\]$|\.$/g, '');
  if (/^(?:(?:.+\.)?localhost|(?:::ffff:)?127(?:\.\d+){3}|0\.0\.0\.0|::1?|::ffff:7f\w\w:\w+)$/.test(name)) return true;
  const own = Object.values(os.networkInterfaces()).flatMap((list = []) => list.map(({ address }) => address));
  return name === os.hostname().toLowerCase() || own.includes(name);
}

/** The servers that a test has started, including those that it has closed again. */
export class OwnServers {
  readonly #servers = new Set<net.Server>();
  readonly #places = new Set<string>();
  readonly #children: ChildProcess[] = [];
  readonly #recordedPorts: Set<string>;

  constructor(recordedUrls: string[] = []) {
    const addresses = [...new Set(recordedUrls.map((url) => new URL(url).origin))].map((url) =>
      addressOf(new URL(url)),
    );
    this.#recordedPorts = new Set(addresses.filter(isOnThisMachine).map(({ port }) => String(port)));
  }

  watch(): (Undo | undefined)[] {
    const listening = before(net.Server.prototype, 'listen', (self) => {
      const server = self as net.Server;
      this.#servers.add(server.prependOnceListener('listening', () => this.#note(server)));
    });
    return [
      listening,
      listen<{ process: ChildProcess }>('child_process', ({ process }) => this.#children.push(process)),
    ];
  }

  has(address: Address): boolean {
    if (!isOnThisMachine(address)) return false;
    const place = address.path ?? String(address.port);
    // A server has its port before it emits `listening`.
    for (const server of this.#servers) this.#note(server);
    // Nothing tells where a child process listens, so it may be anywhere on this machine.
    const hasChild = this.#children.some(({ exitCode, signalCode }) => exitCode === null && signalCode === null);
    if (hasChild && !this.#recordedPorts.has(place)) this.#places.add(place);
    return this.#places.has(place);
  }

  #note(server: net.Server): void {
    const address = server.address();
    if (address) this.#places.add(typeof address === 'string' ? address : String(address.port));
  }
}
