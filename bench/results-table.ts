import type { Measurement } from './measure.js';

function median(values: number[]): number {
  const middle = (values.length - 1) / 2;
  const central = values.toSorted((a, b) => a - b).slice(Math.floor(middle), Math.ceil(middle) + 1);
  return central.reduce((sum, value) => sum + value, 0) / central.length;
}

/** A Markdown table, ready for docs/performance.md. Ratios are relative to the first runner. */
export function resultsTable(measurements: Measurement[]): string {
  const reference = median(measurements[0]?.seconds ?? []);
  const header = ['Runner', 'Median', 'Range', 'Ratio', 'Peak memory'];
  const rows = measurements.map(({ runner, seconds, peakMb }) => [
    runner,
    `${median(seconds).toFixed(2)} s`,
    `${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)} s`,
    (median(seconds) / reference).toFixed(2),
    peakMb === undefined ? 'not measured' : `${peakMb.toFixed(0)} MB`,
  ]);
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  return [header, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}
