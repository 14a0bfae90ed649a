import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { checkout } from '../project.js';
import { PAGES, read } from './manual.js';

const proseOf = (page: string) => read(page).replace(/^```.*?^```$/gms, '');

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
  const broken = PAGES.flatMap((page) =>
    linksOf(page).flatMap((link) => (leadsSomewhere(page, link) ? [] : `${page}: ${link}`)),
  );
  assert.deepEqual(broken, []);
});

test('the README links to every page of the manual', () => {
  const linked = linksOf('README.md');
  assert.deepEqual(
    PAGES.filter((page) => page !== 'README.md' && !linked.includes(page)),
    [],
  );
});

test('each page of the guide ends with a link to the next, in the order of the README', () => {
  const guide = Array.from(read('README.md').matchAll(/\| \d+\. \[.*?\]\((.*?)\)/g), ([, page = '']) => page);
  assert.deepEqual([...guide].sort(), PAGES.filter((page) => page.startsWith('docs/guide/')).sort());
  assert.deepEqual(
    guide.slice(0, -1).map((page) => `docs/guide/${linksOf(page).at(-1)}`),
    guide.slice(1),
  );
});
