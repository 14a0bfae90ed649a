// Where a thread differs from a process, as tables. A name is a path from the module's exports.

/** Modules that work only in a process, or change it for good. */
export const PROCESS_MODULES = /^node:(?:cluster|domain|inspector|inspector\/promises|repl|test|trace_events|wasi)$/;

/** Variables that native code reads, which sees the process's environment and not the thread's copy. */
export const NATIVE_VARIABLES = ['TZ', 'HOME', 'USERPROFILE'];

/** Functions that a thread lacks, or that would act on every thread. Calling one moves the test to a process. */
export const PROCESS_FUNCTIONS: Record<string, string[] | undefined> = {
  'node:process': 'abort chdir dlopen execve initgroups loadEnvFile setegid seteuid setgid setgroups setuid'.split(' '),
  'node:crypto': ['setEngine', 'setFips'],
  'node:os': ['setPriority'],
  'node:v8': ['setFlagsFromString'],
};

/** Functions that change state which no property shows. After a test that called one, the thread is replaced. */
export const LASTING_FUNCTIONS: Record<string, string[] | undefined> = {
  'node:async_hooks': ['createHook'],
  'node:diagnostics_channel': ['subscribe', 'Channel.prototype.subscribe', 'Channel.prototype.bindStore'],
  'node:dns': ['setDefaultResultOrder', 'setServers', 'promises.setDefaultResultOrder', 'promises.setServers'],
  'node:dns/promises': ['setDefaultResultOrder', 'setServers'],
  'node:http': ['setGlobalProxyFromEnv', 'setMaxIdleHTTPParsers'],
  'node:net': ['setDefaultAutoSelectFamily', 'setDefaultAutoSelectFamilyAttemptTimeout'],
  'node:perf_hooks': ['PerformanceObserver.prototype.observe'],
  'node:process': ['setSourceMapsEnabled', 'setUncaughtExceptionCaptureCallback'],
  'node:stream': ['setDefaultHighWaterMark'],
  'node:tls': ['setDefaultCACertificates'],
  'node:v8': ['promiseHooks.createHook', 'promiseHooks.onInit', 'promiseHooks.onSettled'],
  'node:vm': ['runInThisContext'],
  'node:worker_threads': ['setEnvironmentData'],
};

/** What `node:worker_threads` says on a main thread. */
export const AS_MAIN_THREAD = {
  isMainThread: true,
  parentPort: null,
  workerData: null,
  threadId: 0,
  resourceLimits: {},
};
