import { Help, type Command } from 'commander';
import type { Use } from '../options/row.js';

/** In the order in which they are shown. */
export const HEADINGS: Record<Use['group'], string> = {
  daily: 'Every day:',
  selection: 'Selecting by pattern:',
  tests: 'How tests run:',
  logs: 'What goes into a log:',
  reports: 'Reports:',
  project: 'Where things are:',
  machines: 'Several machines:',
};

/** Commander's help, with the commands first. A command's own flags come before those that it shares. */
export function formatHelp(command: Command, helper: Help): string {
  const groups = Object.values(HEADINGS);
  const order = ['Commands:', 'Arguments:', ...(command.parent ? ['Options:', ...groups] : [...groups, 'Options:'])];
  const rankOf = (block: string) => order.findIndex((heading) => block.startsWith(heading));
  const blocks = Help.prototype.formatHelp.call(helper, command, helper).trimEnd().split('\n\n');
  return `${blocks.sort((a, b) => rankOf(a) - rankOf(b)).join('\n\n')}\n`;
}
