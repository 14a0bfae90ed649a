// All that the runtime takes from the printer, in one file so that the build for browsers can replace it.
export { entry, formatMessage, ruleEntry, tableEntry } from '../log/entries.js';
export { print } from '../log/printer.js';
