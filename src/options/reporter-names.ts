export const REPORTER_NAMES = ['default', 'verbose', 'json', 'junit', 'tap', 'github', 'html'] as const;

export type ReporterName = (typeof REPORTER_NAMES)[number];

export function isReporterName(name: string): name is ReporterName {
  return REPORTER_NAMES.some((known) => known === name);
}

/** Splits `name[=file]`. */
export function splitReporter(entry: string): { name: string; file?: string } {
  const at = entry.indexOf('=');
  return at < 0 ? { name: entry } : { name: entry.slice(0, at), file: entry.slice(at + 1) };
}
