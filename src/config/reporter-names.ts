export const REPORTER_NAMES = ['default', 'verbose', 'json', 'junit', 'tap', 'github', 'html'] as const;

export type ReporterName = (typeof REPORTER_NAMES)[number];

export function isReporterName(name: string): name is ReporterName {
  return REPORTER_NAMES.some((known) => known === name);
}
