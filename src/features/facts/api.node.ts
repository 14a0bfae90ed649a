// `watch` and `recording` work together through their modules' state, so every build and copy in a process gives the first one's.
import { shared } from '../../runtime/session.js';
import * as own from './api.js';

export const { recording, regress, RegressionError, watch, watchAll } = (shared.facts ??= own) as typeof own;
