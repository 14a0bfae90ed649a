import { REPOSITORY_VARIABLES } from '../git/variables.js';
import type { WorkerSettings } from './worker-settings.js';

export type EnvironmentSettings = Pick<
  WorkerSettings,
  'root' | 'timezone' | 'locale' | 'cudaDeterministic' | 'variation'
>;

const CUDA_VARIABLES = { CUBLAS_WORKSPACE_CONFIG: ':4096:8', TF_DETERMINISTIC_OPS: '1', TF_CUDNN_DETERMINISTIC: '1' };

/** They would show where and how the runner was started. */
const OF_THE_CALLER = [
  ...REPOSITORY_VARIABLES,
  'OLDPWD',
  'INIT_CWD',
  'COLUMNS',
  'LINES',
  'COLORTERM',
  'CLICOLOR_FORCE',
];

const NO_COLOUR = { NO_COLOR: '1', FORCE_COLOR: '0' };

/** @fastify/autoload refuses TypeScript files under a runner that it does not know. */
const TYPESCRIPT_LOADS = { FASTIFY_AUTOLOAD_TYPESCRIPT: '1' };

/** Those that the runner may set or drop, apart from the time zone's and the locale's. */
export const PINNED_VARIABLES = [
  'PWD',
  ...OF_THE_CALLER,
  ...Object.keys({ ...NO_COLOUR, ...CUDA_VARIABLES, ...TYPESCRIPT_LOADS }),
];

/** The environment of every test. It is given to a process, because time zone, locale and native code read that one. */
export function testEnvironment(settings: EnvironmentSettings): NodeJS.ProcessEnv {
  const pinsLocale = settings.locale !== 'system';
  const isDropped = (name: string) => OF_THE_CALLER.includes(name) || (pinsLocale && /^(?:LC_|LANGUAGE$)/.test(name));
  return {
    ...TYPESCRIPT_LOADS,
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isDropped(name))),
    PWD: settings.root,
    ...NO_COLOUR,
    ...(settings.timezone !== 'system' && { TZ: settings.timezone }),
    // Not LC_ALL, about which a shell warns where the locale is not installed.
    ...(pinsLocale && { LANG: `${settings.locale.replace('-', '_')}.UTF-8` }),
    ...(settings.cudaDeterministic && CUDA_VARIABLES),
    ...settings.variation?.variables,
  };
}
