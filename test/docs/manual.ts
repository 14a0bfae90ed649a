// Reads the pages of the manual, so that the tests take their examples from the pages themselves.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../project.js';

export const PAGES = [
  'README.md',
  ...readdirSync(path.join(checkout, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file.replaceAll(path.sep, '/')}`),
];

export const read = (page: string) => readFileSync(path.join(checkout, page), 'utf8');

export interface Block {
  language: string;
  text: string;
  /** The file that a comment on its first line names. */
  file?: string;
}

export const blocksOf = (page: string): Block[] =>
  Array.from(read(page).matchAll(/^```(\w*)\n(.*?)^```$/gms), ([, language = '', text = '']) => ({
    language,
    text,
    file: /^ *\/\/ (\S+\.[jt]s)\n/.exec(text)?.[1],
  }));
