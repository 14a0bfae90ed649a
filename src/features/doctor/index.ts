import type { Feature } from '../../run/feature.js';
import { defineDoctor } from './command.js';

export const doctor: Feature = { commands: defineDoctor };
