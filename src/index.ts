export { defineConfig } from './config/define-config.js';
export type { Config, UnitTestsOptions } from './config/define-config.js';
export type { Report, TestReport } from './model/report.js';
export type { CustomReporter } from './reporters/custom.js';
export { UnitTests } from './run/unit-tests.js';
export { getLogger } from './runtime/logger.js';
export type { Logger } from './runtime/logger.js';
export { lruCache } from './runtime/lru-cache.js';
export { seedEverything } from './runtime/random.js';
export { registerUnittest } from './runtime/register.js';
export { combinations, note, sample } from './runtime/samples.js';
export { isUnittestMode } from './runtime/session.js';
export type { TestSettings } from './runtime/test-settings.js';
export {
  addLogReplacement,
  clearLogReplacements,
  LogReplacement,
  processLogContent,
  removeLogReplacement,
  resetLogReplacements,
} from './log/log-replacement.js';
