// All that a worker holds of `spy` and `mockModule` until a test calls one.
import path from 'node:path';
import type { Undo } from '../../controls/control.js';
import type { Loader } from '../../loader/loader.js';
import { Module } from '../../loader/module.js';
import { nodeRequire } from '../../loader/own-files.js';
import type { Mocks } from '../../runtime/session.js';
import type { HostSettings } from '../worker-settings.js';
import type { InputTracker } from '../worker/input-tracker.js';
import type { Recorder } from '../worker/recorder.js';

/** The running test. */
export interface Owner {
  readonly settings: HostSettings;
  readonly loader: Loader;
  readonly recorder: Recorder;
  readonly inputs: InputTracker;
  readonly undos: (Undo | undefined)[];
  onTestEnd(fn: () => unknown): void;
}

/** The class is the loader's own, of which another bundle would have a copy. */
export type CreateMocks = (test: Owner, ModuleClass: typeof Module) => Mocks;

export function openMocks(test: Owner): Mocks {
  const load = () => nodeRequire(path.join(import.meta.dirname, 'mocks.cjs')) as { createMocks: CreateMocks };
  return test.inputs.unseen(() => load().createMocks(test, Module));
}
