import type { Feature } from '../../run/feature.js';
import { defineInit } from './command.js';

export const init: Feature = { commands: defineInit };
