import type { AttachOptions } from '../model/attachment.js';
import { shared } from './session.js';

export type { AttachOptions };

/**
 * Makes a file part of the test's baseline, under `<log name>.files/`. Text goes through the rules, a PNG is compared by
 * its pixels, and other bytes exactly. Outside a test it does nothing.
 */
export function attach(name: string, content: string | ArrayBufferView | ArrayBuffer, options?: AttachOptions): void {
  shared.session?.attach(name, content, options);
}

/** Attaches a file, or every file in a folder, as it is now. Outside a test it does nothing. */
export function attachPath(name: string, path: string | URL, options?: AttachOptions): void {
  shared.session?.attachPath(name, path, options);
}
