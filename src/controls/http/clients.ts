import type { Ask } from './exchange.js';
import type { Address } from './own-servers.js';

/** What the interceptor of each client is given. */
export interface Clients {
  ask: Ask;
  isOwn(address: Address): boolean;
  /** Lets the connections that this makes past the guard. */
  allow<Result>(connect: () => Result): Result;
  refuse(message: string): Error;
}
