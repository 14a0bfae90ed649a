// Outside Node the shared logger writes to the console, which shows values in its own way.
import { isWanted, type Call } from './application-call.js';

const METHODS = { debug: 'debug', info: 'info', success: 'info', warning: 'warn', error: 'error' } as const;

export function writeOutsideTests(call: Call): void {
  const { level, args, bindings, title } = call;
  if (!isWanted(level)) return;
  if ('rows' in call) return console.table(call.rows);
  if (!args) return console.info('%s', title ? `━━━ ${title} ━━━` : '━━━━━━');
  const isObjectFirst = typeof args[0] === 'object' && args[0] !== null && typeof args[1] === 'string';
  const values = [...(isObjectFirst ? [...args.slice(1), args[0]] : args), ...(bindings ? [bindings] : [])];
  const label = `[${level.toUpperCase()}]`;
  // A console fills in placeholders only in its first argument.
  const start = typeof values[0] === 'string' ? `${label} ${values.shift() as string}` : label;
  console[METHODS[level]](start, ...values);
}
