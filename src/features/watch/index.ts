import type { Feature } from '../../run/feature.js';
import { watchAndRun } from './watch-loop.js';

export const watch: Feature = {
  mode: { flag: 'watch', short: '-w', help: 'Stay, and rerun the tests that each edit affects', run: watchAndRun },
};
