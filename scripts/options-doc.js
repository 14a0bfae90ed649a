// Writes the table of docs/reference/options.md: node --import tsx scripts/options-doc.js [--check]
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { describeDefault, flagOf, OPTIONS } from '../src/config/option-table.js';

const PAGE = path.join(import.meta.dirname, '..', 'docs', 'reference', 'options.md');
const TABLE = /(<!-- options:start -->)[^]*(<!-- options:end -->)/;
const LETTERS = { constructor: 'A', variable: 'V', config: 'C', personal: 'P' };

const escape = (text) => text.replace(/[*|<]/g, '\\$&');

function row([key, { places, argument, shape, help }]) {
  const flag = places.includes('flag') ? `\`${flagOf(key)}${argument ? ` <${argument}>` : ''}\`` : '';
  const letters = Object.entries(LETTERS).flatMap(([place, letter]) => (places.includes(place) ? letter : []));
  const name = `\`${key}\`${shape.type === 'list' ? ' (list)' : ''}`;
  return `| ${[name, flag, letters.join(' '), escape(describeDefault(key)), escape(help)].join(' | ')} |`;
}

const page = readFileSync(PAGE, 'utf8');
if (!TABLE.test(page)) throw new Error(`${PAGE} lacks the options:start and options:end comments.`);
const table = ['| Option | Flag | Also in | Default | Meaning |', '|-|-|-|-|-|', ...Object.entries(OPTIONS).map(row)];
const filled = page.replace(TABLE, (_, start, end) => [start, table.join('\n'), end].join('\n\n'));
const fresh = await format(filled, { ...(await resolveConfig(PAGE)), filepath: PAGE });

if (!process.argv.includes('--check')) {
  writeFileSync(PAGE, fresh);
} else if (fresh !== page) {
  console.error('docs/reference/options.md is stale. Run: node --import tsx scripts/options-doc.js');
  process.exitCode = 1;
}
