import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { checkout } from '../project.js';

const manual = readdirSync(path.join(checkout, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));

const proseOf = (page: string) => readFileSync(path.join(checkout, page), 'utf8').replace(/^```.*?^```$/gms, '');

function linksOf(page: string): string[] {
  const links = proseOf(page)
    .replace(/`[^`\n]*`/g, '')
    .matchAll(/\]\(([^)\s]+)\)/g);
  return [...links].map(([, target = '']) => target).filter((target) => !/^[a-z]+:/.test(target));
}

/** As GitHub makes them from headings. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title = '']) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function leadsSomewhere(page: string, link: string): boolean {
  const [file, anchor] = link.split('#');
  const target = file ? path.join(path.dirname(page), file) : page;
  return existsSync(path.join(checkout, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test('every relative link and anchor in the README and the manual leads somewhere', () => {
  const broken = ['README.md', ...manual].flatMap((page) =>
    linksOf(page).flatMap((link) => (leadsSomewhere(page, link) ? [] : `${page}: ${link}`)),
  );
  assert.deepEqual(broken, []);
});

test('the README links to every page of the manual', () => {
  const linked = linksOf('README.md');
  assert.deepEqual(
    manual.filter((page) => !linked.includes(page)),
    [],
  );
});
