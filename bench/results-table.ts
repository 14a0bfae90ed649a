import type { Measurement } from './measure.js';

function median(values: number[]): number {
  const middle = (values.length - 1) / 2;
  const central = values.toSorted((a, b) => a - b).slice(Math.floor(middle), Math.ceil(middle) + 1);
  return central.reduce((sum, value) => sum + value, 0) / central.length;
}

function markdownTable(header: string[], rows: string[][]): string {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  return [header, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}

/** For work that takes a moment, where the difference from the first row says more than a ratio. */
export function callsTable(measurements: Measurement[], unit: 'ns' | 'ms'): string {
  const reference = median(measurements[0]?.seconds ?? []);
  const inUnit = (seconds: number) => (seconds * (unit === 'ns' ? 1e9 : 1e3)).toFixed(1);
  const rows = measurements.map(({ name, seconds }) => [
    name,
    `${inUnit(median(seconds))} ${unit}`,
    `${inUnit(Math.min(...seconds))} to ${inUnit(Math.max(...seconds))} ${unit}`,
    `${inUnit(median(seconds) - reference)} ${unit}`,
  ]);
  return markdownTable(['Entry', 'Median', 'Range', 'More than the first'], rows);
}

/** A Markdown table, ready for docs/reference/performance.md. Ratios are relative to the first row. */
export function resultsTable(measurements: Measurement[]): string {
  const reference = median(measurements[0]?.seconds ?? []);
  const referenceMb = measurements[0]?.peakMb;
  const header = ['Entry', 'Median', 'Range', 'Time ratio', 'Peak memory', 'Memory ratio'];
  const rows = measurements.map(({ name, seconds, peakMb }) => [
    name,
    `${median(seconds).toFixed(2)} s`,
    `${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)} s`,
    (median(seconds) / reference).toFixed(2),
    peakMb === undefined ? 'not measured' : `${peakMb.toFixed(0)} MB`,
    peakMb === undefined || referenceMb === undefined ? '' : (peakMb / referenceMb).toFixed(2),
  ]);
  return markdownTable(header, rows);
}
