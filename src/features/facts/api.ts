export { recording } from './recording.js';
export type { RecordingOptions } from './recording.js';
export { watch, watchAll } from './watch.js';
export type { WatchOptions } from './watch.js';
export { regress } from './regress.js';
export { RegressionError } from './regress-error.js';
export type { RegressOptions } from './regress-options.js';
