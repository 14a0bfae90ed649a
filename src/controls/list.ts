// The controls, in the order in which they are put in force. They are undone in reverse.
import { clock } from './clock.js';
import { consoleOutput } from './console.js';
import type { Control } from './control.js';
import { cpus } from './cpus.js';
import { dom } from './dom/index.js';
import { recordedHttp } from './http/index.js';
import { locale } from './locale.js';
import { observer } from './observer.js';
import { pino } from './pino/index.js';
import { seeds } from './seeds.js';
import { timers } from './timers/index.js';

export const CONTROLS: Control[] = [
  recordedHttp,
  dom,
  consoleOutput,
  pino,
  clock,
  timers,
  seeds,
  observer,
  cpus,
  locale,
];
