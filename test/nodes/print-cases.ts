// A program that writes every printer case, for whichever Node runs it.
import { escapeText } from '../../src/text/escape.js';
import { print } from '../../src/text/printer.js';
import { PRINTER_CASES } from '../text/printer-cases.js';

const forms = Object.entries(PRINTER_CASES).map(([name, make]) => `## ${name}\n${escapeText(print(make()))}\n`);
process.stdout.write(forms.join('\n'));
