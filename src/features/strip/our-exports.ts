// What this package's exports do outside a test run, as far as the plug-in may rely on it.

export const PACKAGE = 'difflogtest';

/** These serve only tests, so a statement that calls one is dropped. */
export const TEST_ONLY = ['attach', 'attachPath', 'note', 'command', 'workspace', 'spy', 'mockModule', 'onTestEnd'];

/** These only make a value, so a constant that holds one can be dropped. */
export const WITHOUT_EFFECT = [...TEST_ONLY, 'combinations', 'getLogger', 'isUnittestMode'];
