// A line as pino writes it. Pino itself loads Node's modules with `require`, which crashes a bundle of ES modules.
import { hostname } from 'node:os';
import { err as serializeError } from 'pino-std-serializers';

let host: string | undefined;

/** An error's own fields may hold anything, such as the request that failed. */
function stringify(root: object): string {
  const parents: unknown[] = [];
  return JSON.stringify(root, function (this: unknown, _, value: unknown) {
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (typeof value !== 'object' || value === null) return value;
    parents.length = parents.indexOf(this) + 1;
    if (parents.includes(value)) return '[Circular]';
    parents.push(value);
    return value;
  });
}

export function jsonLine(level: number, msg: string, fields: { err?: unknown } = {}): string {
  const start = { level, time: Date.now(), pid: process.pid, hostname: (host ??= hostname()) };
  return stringify({ ...start, ...fields, ...('err' in fields && { err: serializeError(fields.err as Error) }), msg });
}
