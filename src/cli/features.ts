import { bail } from '../features/bail/index.js';
import { changed } from '../features/changed/index.js';
import { coverage } from '../features/coverage/index.js';
import { inspectBrk } from '../features/debugger/index.js';
import { doctor } from '../features/doctor/index.js';
import { dryRun } from '../features/dry-run/index.js';
import { facts } from '../features/facts/index.js';
import { init } from '../features/init/index.js';
import { queue } from '../features/queue/index.js';
import { recursive } from '../features/recursive/index.js';
import { reviewPage } from '../features/review-page/index.js';
import { shards } from '../features/shards/index.js';
import { timings } from '../features/timings/index.js';
import { upgrade } from '../features/upgrade/index.js';
import { watch } from '../features/watch/index.js';
import type { Feature } from '../run/feature.js';

/** In the order of their commands in the help, and of their hooks in a run. */
export const FEATURES: Feature[] = [
  dryRun,
  inspectBrk,
  init,
  doctor,
  facts,
  reviewPage,
  shards,
  timings,
  queue,
  bail,
  changed,
  coverage,
  watch,
  recursive,
  upgrade,
];
