// `spy` and `mockModule`, for one test.
import type { Module } from '../../loader/module.js';
import { callerOf } from '../../model/call-sites.js';
import { asPath } from '../../model/paths.js';
import type { Mocks } from '../../runtime/session.js';
import type { WorkerTest } from '../control.js';
import { freeSpy } from './log-calls.js';
import { mockModule } from './mock-module.js';
import { asRunner } from './passing-by.js';
import { Reach } from './reach.js';
import { spyOn } from './spy.js';

export function createMocks(test: WorkerTest, ModuleClass: typeof Module): Mocks {
  const reach = new Reach(test);
  return {
    freeSpy,
    spy: (object, key, fake) => asRunner(() => spyOn(test, reach, object, key, fake)),
    mockModule(specifier, factory, callee) {
      if (typeof specifier !== 'string' || typeof factory !== 'function')
        throw new TypeError("mockModule needs a specifier and a function: mockModule('./db.js', () => ({ query })).");
      const caller = asPath(callerOf(callee) ?? test.loader.outside);
      return mockModule({ test, reach, ModuleClass, specifier, caller }, factory as (original: unknown) => unknown);
    },
  };
}
