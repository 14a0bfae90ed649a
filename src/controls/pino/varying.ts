// The parts of a pino line that differ from run to run.
import { hostname } from 'node:os';
import { chainOf, internal, isFields, parsePiece, symbolOf, type Fields, type Pino } from './internals.js';

const MACHINE = { pid: process.pid, hostname: hostname() };
const NAMES_THE_MACHINE = /pid|process|host/i;
const NAMES_A_DURATION = /(?:time|taken|took|duration|elapsed|latency)(?:_?ms)?$/i;
const LOOPBACK = /^(?:::1|(?:::ffff:)?127\.0\.0\.1)$/;

const without = (fields: Fields, isLeftOut: (key: string, value: unknown) => boolean): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([key, value]) => !isLeftOut(key, value)));

/** Whether `formatters.bindings` makes the field at `path` from the pid or the host name. */
function isDerived(root: Pino, path: string[]): boolean {
  const at = (pid: number, host: string) =>
    path.reduce(
      (value, key) => (isFields(value) ? value[key] : undefined),
      internal(root, 'formatters').bindings?.({ pid, hostname: host }),
    );
  try {
    return at(1, 'a') !== at(2, 'b');
  } catch {
    // The formatter needs a `base` of the application's own.
    return false;
  }
}

/** A value is not left out for its look alone: a version may equal the pid, and a service's name that of the host. */
function withoutMachine(root: Pino, fields: Fields, path: string[] = []): Fields {
  const entries = Object.entries(fields).flatMap(([key, value]): [string, unknown][] => {
    const here = [...path, key];
    if (isFields(value) && !Array.isArray(value)) {
      const rest = withoutMachine(root, value, here);
      return Object.keys(rest).length === 0 && Object.keys(value).length > 0 ? [] : [[key, rest]];
    }
    const machine = Object.values(MACHINE).map(String);
    const isNamed = machine.includes(String(value)) && NAMES_THE_MACHINE.test(here.join());
    const isMachine = isNamed || (machine.some((text) => String(value).includes(text)) && isDerived(root, here));
    return isMachine ? [] : [[key, value]];
  });
  return Object.fromEntries(entries);
}

/** A logger's bindings without the pid and the host name. Undefined if pino did not write them as JSON. */
export function steadyBindings(logger: Pino): Fields | undefined {
  const root = (chainOf(logger).findLast((link) => Object.hasOwn(link, 'levels')) ?? logger) as Pino;
  const [all, ofRoot] = [internal(logger, 'chindings'), internal(root, 'chindings')];
  const split = all.startsWith(ofRoot) ? ofRoot.length : all.length;
  const [base, added] = [parsePiece(all.slice(0, split)), parsePiece(all.slice(split))];
  if (!base || !added) return undefined;
  const rest = without(base, (key) => Object.hasOwn(MACHINE, key));
  return { ...withoutMachine(root, rest), ...without(added, (key, value) => Reflect.get(MACHINE, key) === value) };
}

/** Leaves out where a request from this machine came from: the system chooses the port, and IPv4 or IPv6. */
export function withoutLocalPeer(fields: Fields): Fields {
  const isLocal = (value: unknown): value is Fields =>
    isFields(value) && 'method' in value && LOOPBACK.test(String(value.remoteAddress));
  const trim = (value: unknown) =>
    isLocal(value) ? without(value, (key) => key === 'remoteAddress' || key === 'remotePort') : value;
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, trim(value)]));
}

/** Leaves out the time that pino-http measured, if the logged `object` holds a response that it has timed. */
export function withoutResponseTime(fields: Fields, object: unknown): Fields {
  const values: unknown[] = isFields(object) ? Object.values(object) : [];
  const response = values.find((value) => isFields(value) && 'setHeader' in value && symbolOf(value, 'reqObject'));
  const start = isFields(response) && symbolOf(response, 'startTime');
  if (!start) return fields;
  const longest = Date.now() - Number(Reflect.get(response, start));
  return without(fields, (key, value) => NAMES_A_DURATION.test(key) && typeof value === 'number' && value <= longest);
}
