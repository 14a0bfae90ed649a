import type { Action, Item, Status } from '../protocol.js';

export const STATUSES: Record<Status, { label: string; sign: string }> = {
  changed: { label: 'Changed', sign: '±' },
  new: { label: 'New', sign: '+' },
  failed: { label: 'Failed', sign: '×' },
  obsolete: { label: 'Obsolete', sign: '−' },
  unchanged: { label: 'Unchanged', sign: '✓' },
  'not-run': { label: 'Not run', sign: '○' },
};
export const EVERY_STATUS = Object.keys(STATUSES) as Status[];

export const ACTIONS: Record<Action['type'], { label: string; done: string }> = {
  accept: { label: 'Accept', done: 'Accepted' },
  reject: { label: 'Reject', done: 'Rejected' },
  run: { label: 'Run again', done: 'Ran' },
  delete: { label: 'Delete', done: 'Deleted' },
};
export const EVERY_ACTION = Object.keys(ACTIONS) as Action['type'][];

export type Filter = Status | 'waiting' | 'all';

export const isWaiting = (status: Status): boolean => status !== 'unchanged' && status !== 'not-run';

export function passes({ status }: Item, filter: Filter): boolean {
  return filter === 'all' || (filter === 'waiting' ? isWaiting(status) : status === filter);
}
