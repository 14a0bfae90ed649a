import type { PrintOptions } from '../log/print-options.js';
import { writeOutsideTests } from './application-log.js';
import type { Given } from './application-call.js';
import { entry, formatMessage, print, ruleEntry, tableEntry } from './layout.js';
import { shared, type Entry } from './session.js';
import type { Level } from './verbosity.js';

/** Takes pino's `(object, message)` and `console.log`'s `(message, ...values)` alike. */
type LogMethod = (...args: unknown[]) => void;

export interface Logger {
  debug: LogMethod;
  info: LogMethod;
  success: LogMethod;
  warning: LogMethod;
  warn: LogMethod;
  error: LogMethod;
  /** A horizontal line, around a title if there is one. */
  rule: (title?: string) => void;
  table: (rows: unknown) => void;
  /** A logger that adds these fields to each message. */
  child: (bindings: Record<string, unknown>) => Logger;
}

/** A message with the fields of the logger that it came through. */
export function messageEntry(
  level: Level,
  args: unknown[],
  bindings: object | undefined,
  options: PrintOptions,
): string {
  const message = formatMessage(args, options);
  return entry(level.toUpperCase(), bindings ? `${message} ${print(bindings, options)}` : message);
}

function createLogger(bindings?: Record<string, unknown>): Logger {
  const write = (level: Level, layOut: Entry, given: Given) => {
    if (shared.session) shared.session.log(level, layOut);
    else writeOutsideTests({ level, layOut, bindings, ...given });
  };
  const method =
    (level: Level): LogMethod =>
    (...args) =>
      write(level, (options) => messageEntry(level, args, bindings, options), { args });
  return {
    debug: method('debug'),
    info: method('info'),
    success: method('success'),
    warning: method('warning'),
    warn: method('warning'),
    error: method('error'),
    rule: (title) => write('info', () => ruleEntry(title), { title }),
    table: (rows) => write('info', (options) => tableEntry(rows, options), { rows }),
    child: (more) => createLogger({ ...bindings, ...more }),
  };
}

/** The one logger that every module shares. Under test its lines make the log; elsewhere it prints them. */
/* @__NO_SIDE_EFFECTS__ */
export function getLogger(): Logger {
  return (shared.logger ??= createLogger()) as Logger;
}
