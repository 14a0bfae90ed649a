// A program that writes every printer case, for whichever Node runs it.
import { escapeText } from '../../src/log/escape.js';
import { print } from '../../src/log/printer.js';
import { PRINTER_CASES } from '../log/printer-cases.js';

const forms = Object.entries(PRINTER_CASES).map(([name, make]) => `## ${name}\n${escapeText(print(make()))}\n`);
process.stdout.write(forms.join('\n'));
