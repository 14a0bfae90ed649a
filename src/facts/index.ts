export { recording } from './recording.js';
export type { RecordingOptions } from './recording.js';
export { watch, watchAll } from './watch.js';
export type { WatchOptions } from './watch.js';
