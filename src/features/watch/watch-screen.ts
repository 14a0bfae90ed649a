// What watch mode shows around a run, and the keys that it takes.
import { printableName } from '../../reporters/printable.js';

export type Command = 'all' | 'failed' | 'accept' | 'filter' | 'review' | 'help' | 'quit' | 'interrupt';

// `a` reruns all, as it does in Vitest and Jest: a habit from there must not accept anything.
const KEYS: { keys: string[]; command: Command; help: string }[] = [
  { keys: ['r', 'a', '\r'], command: 'all', help: 'rerun all (also a, or Enter)' },
  { keys: ['x'], command: 'failed', help: 'rerun the tests that fail' },
  { keys: ['u'], command: 'accept', help: 'rerun the failing and new tests, and accept their logs' },
  { keys: ['v'], command: 'review', help: 'review the logs one by one' },
  { keys: ['f', 't', 'p'], command: 'filter', help: 'filter by a part of a file or test name (also t, or p)' },
  { keys: ['h', '?'], command: 'help', help: 'show this help' },
  { keys: ['q'], command: 'quit', help: 'quit' },
];

const MOST_NAMED = 10;

export const KEY_HELP = `\nKeys:\n${KEYS.map(({ keys, help }) => `  ${keys[0]}  ${help}`).join('\n')}`;

export function commandOf(key: string): Command | undefined {
  return key === '\x03' ? 'interrupt' : KEYS.find(({ keys }) => keys.includes(key))?.command;
}

/** Clears a terminal, but leaves it its history. Elsewhere a line parts one run from the last. */
export function startOfRun(): string {
  const isScreen = process.stdout.isTTY && process.stderr.isTTY && process.env.TERM !== 'dumb';
  return isScreen ? '\x1b[2J\x1b[H' : `\n${'─'.repeat(60)}\n`;
}

/** It names every failing test, since the last run may have left some out. */
export function statusText(failing: string[], filter: string, footer?: string): string {
  const named = failing
    .toSorted()
    .slice(0, MOST_NAMED)
    .map((title) => `  ${printableName(title)}`);
  if (failing.length > MOST_NAMED) named.push(`  ... and ${failing.length - MOST_NAMED} more`);
  return [
    `\nWatching for changes: ${failing.length || 'none'} failing${filter && `, filter "${printableName(filter)}"`}`,
    ...named,
    ...(footer ? [footer] : []),
    'r rerun · x rerun failed · u accept · v review · f filter · h help · q quit',
  ].join('\n');
}
