export { defineConfig } from './options/types.js';
export type { Config, TestSettings, UnitTestsOptions } from './options/types.js';
export type { Report, TestReport } from './model/report.js';
export type { CustomReporter } from './reporters/custom.js';
export { UnitTests } from './run/unit-tests.js';
export type { Fixture } from './runtime/case-types.js';
export { attach, attachPath } from './runtime/attach.js';
export type { AttachOptions } from './runtime/attach.js';
export { getLogger } from './runtime/logger.js';
export type { Logger } from './runtime/logger.js';
export { lruCache } from './runtime/lru-cache.js';
export { mockModule, onTestEnd, spy } from './runtime/mocks.js';
export { command, workspace } from './runtime/programs.js';
export { seedEverything } from './runtime/random.js';
export { registerUnittest } from './runtime/register.js';
export { combinations, note, sample } from './runtime/samples.js';
export { isUnittestMode } from './runtime/session.js';
export {
  addLogReplacement,
  clearLogReplacements,
  LogReplacement,
  removeLogReplacement,
  resetLogReplacements,
} from './log/log-replacement.js';
export { processLogContent } from './log/process-content.js';
