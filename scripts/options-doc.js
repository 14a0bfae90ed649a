// Writes the tables of docs/reference/options.md: node --import tsx scripts/options-doc.js [--check]
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { getTitle } from 'valibot';
import { describeDefault, flagOf, isList } from '../src/options/keys.js';
import { OPTIONS } from '../src/options/table.js';

const PAGE = path.join(import.meta.dirname, '..', 'docs', 'reference', 'options.md');
const SOURCE = path.join(import.meta.dirname, '..', 'src', 'options', 'table.ts');
const LETTERS = { constructor: 'A', variable: 'V', config: 'C', personal: 'P' };

const escape = (text) => text.replace(/[*|<]/g, '\\$&');

function row([key, { places, schema, help }]) {
  const argument = schema.type !== 'boolean' && (getTitle(schema) ?? 'n');
  const flag = places.includes('flag') ? `\`${flagOf(key)}${argument ? ` <${argument}>` : ''}\`` : '';
  const letters = Object.entries(LETTERS).flatMap(([place, letter]) => (places.includes(place) ? letter : []));
  const name = `\`${key}\`${isList(key) ? ' (list)' : ''}`;
  return `| ${[name, flag, letters.join(' '), escape(describeDefault(key)), escape(help)].join(' | ')} |`;
}

/** A setting's meaning is its comment, which editors show too. */
function settingRows() {
  const { statements } = ts.createSourceFile(SOURCE, readFileSync(SOURCE, 'utf8'), ts.ScriptTarget.Latest, true);
  const declarations = statements.flatMap((statement) => statement.declarationList?.declarations ?? []);
  const { properties } = declarations.find(({ name }) => name.text === 'SETTINGS').initializer;
  return properties.map((row) => `| \`${row.name.text}\` | ${escape(ts.getJSDocCommentsAndTags(row)[0].comment)} |`);
}

function fill(text, [name, lines]) {
  const place = new RegExp(`(<!-- ${name}:start -->)[^]*(<!-- ${name}:end -->)`);
  if (!place.test(text)) throw new Error(`${PAGE} lacks the ${name}:start and ${name}:end comments.`);
  return text.replace(place, (_, start, end) => [start, lines.join('\n'), end].join('\n\n'));
}

const page = readFileSync(PAGE, 'utf8');
const filled = Object.entries({
  options: ['| Option | Flag | Also in | Default | Meaning |', '|-|-|-|-|-|', ...Object.entries(OPTIONS).map(row)],
  settings: ['| Setting | Meaning |', '|-|-|', ...settingRows()],
}).reduce(fill, page);
const fresh = await format(filled, { ...(await resolveConfig(PAGE)), filepath: PAGE });

if (!process.argv.includes('--check')) {
  writeFileSync(PAGE, fresh);
} else if (fresh !== page) {
  console.error('docs/reference/options.md is stale. Run: node --import tsx scripts/options-doc.js');
  process.exitCode = 1;
}
