// The printer is large and needs Node. Entries are laid out only for a running test, which lends its own.
import { needsNode } from '../model/needs-node.js';
import type * as Layout from './layout.js';
import { shared } from './session.js';

const lent = () => shared.session?.layout ?? needsNode('Writing a log');

export const entry: typeof Layout.entry = (...args) => lent().entry(...args);
export const formatMessage: typeof Layout.formatMessage = (...args) => lent().formatMessage(...args);
export const ruleEntry: typeof Layout.ruleEntry = (...args) => lent().ruleEntry(...args);
export const tableEntry: typeof Layout.tableEntry = (...args) => lent().tableEntry(...args);
/** Also names a wrong argument in an error, where no test may be running. */
export const print: typeof Layout.print = (value, options) =>
  shared.session ? lent().print(value, options) : typeof value === 'bigint' ? `${value}n` : JSON.stringify(value);
