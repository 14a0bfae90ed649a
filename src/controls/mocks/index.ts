// `spy` and `mockModule`. The test's own calls put them in force, so this is in no list, and loads its bundle only then.
import { Module } from '../../loader/module.js';
import { nodeRequire } from '../../loader/own-files.js';
import type { Mocks } from '../../runtime/session.js';
import type { WorkerTest } from '../control.js';
import type * as Program from './mocks.program.js';

/** `Module` is handed over, since that bundle would otherwise have a copy of the class. */
export function openMocks(test: WorkerTest): Mocks {
  return test.inputs.unseen(() => (nodeRequire('./mocks.cjs') as typeof Program).createMocks(test, Module));
}
