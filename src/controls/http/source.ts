import type { Slot } from '../../runtime/session.js';
import type { Send, Sent } from './exchange.js';
import type { Playback } from './playback.js';

export interface Question {
  request: Sent;
  send: Send;
  signal: AbortSignal;
  slot: Slot | undefined;
}

/** Where answers come from: the network, or a recording. */
export interface Source {
  /** Of the requests that it has answers to. */
  readonly urls?: string[];
  /** The answer may be given once it is `ready`. A test that has returned waits a moment until it is `done`. */
  take(question: Question): { playback: Playback; ready?: Promise<void>; done: Promise<void> };
  /** Gives the HAR file of the requests that were made. */
  close(): Buffer | undefined;
}
