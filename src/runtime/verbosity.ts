export const LEVELS = ['debug', 'info', 'success', 'warning', 'error'] as const;
export type Level = (typeof LEVELS)[number];

/** Which levels are captured in a log. */
export type Verbosity = Record<Level, boolean>;
