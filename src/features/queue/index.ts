export { startQueueExecutor } from './coordinator.js';
export { work } from './worker.js';
