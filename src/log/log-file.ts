// The layout of a log: its banners and sections, how it is made from entries, and how it is read back.
import { byteFilesOf, type Attachment, type ByteFile } from '../model/attachment.js';
import type { Replaced } from '../model/outcome.js';
import { UserError } from '../model/user-error.js';
import { bundle, logIn, type Files } from './bundle.js';
import type { Circumstances } from './circumstances.js';
import { sortEntries } from './entry-order.js';
import { escapeText, spellOut } from './escape.js';
import type { Places } from './places.js';
import { applyRules, type Rule } from './replacements.js';

/** Text-to-text functions that run before and after the rules. */
export interface Converters {
  pre: ((text: string) => string)[];
  post: ((text: string) => string)[];
}

const EDGE = '# ----------------------------------------------------- #';
const TITLES = {
  log: '# ------------------ UNITTEST LOG --------------------- #',
  output: '# ------------------ UNITTEST OUTPUT ------------------ #',
  error: '# ------------------ UNITTEST ERROR ------------------- #',
};
const FORGED_TITLE = /^#(?= -+ UNITTEST )/gm;
const ERROR_TITLE = new RegExp(`^${TITLES.error}$`, 'm');
const LOG_START = new RegExp(`^\ufeff?${EDGE}\r?\n${TITLES.log}`);

function banner(section: keyof typeof TITLES): string {
  return `${EDGE}\n${TITLES[section]}\n${EDGE}\n`;
}

function convert(text: string, converters: Converters, stage: keyof Converters): string {
  return converters[stage].reduce((before, converter, index) => {
    const after: unknown = converter(before);
    if (typeof after === 'string') return after;
    throw new UserError(
      `converters.${stage}[${index}] returned ${typeof after}. It must return the text, as a string.`,
    );
  }, text);
}

/** A rule, a converter or an error's message could write a banner's title, so such a title within a section is altered. */
function seal(text: string): string {
  return escapeText(text).replace(FORGED_TITLE, spellOut);
}

/** Gives a bundle. That of a test which did not finish has no files, since it can never be accepted. */
export function makeLog(
  parts: {
    entries: string[];
    ending: 'output' | 'error';
    text: string;
    unordered?: boolean;
    attachments?: Attachment[];
  },
  how: { rules: Rule[]; places: Places; converters: Converters; run?: Circumstances },
): { log: string; rulesUsed: string[]; replaced?: Replaced; byteFiles?: ByteFile[] } {
  const replace = (sections: string[], results = 1) => {
    const converted = sections.map((text) => convert(text, how.converters, 'pre'));
    return applyRules(converted, how.rules, how.places, how.run, results);
  };
  const last = parts.ending === 'error' ? parts.text.trimEnd() : parts.text;
  const entries = parts.unordered ? sortEntries(parts.entries, last, (texts) => replace(texts).texts) : parts.entries;
  const attached = parts.ending === 'output' ? (parts.attachments ?? []) : [];
  // By name, so that placeholders are numbered alike in whatever order the files came.
  const textFiles = attached.filter((file) => 'text' in file).sort((a, b) => (a.name < b.name ? -1 : 1));
  const sections = [entries.join('\n'), last, ...textFiles.map(({ text }) => text)];
  const { texts, ...found } = replace(sections, sections.length - 1);
  const converted = texts.map((text) => convert(text, how.converters, 'post'));
  const [body, end] = converted.slice(0, 2).map(seal);
  const files: Files = new Map(textFiles.map(({ name }, at) => [name, Buffer.from(converted[at + 2] ?? '')]));
  for (const file of attached) if ('base64' in file) files.set(file.name, Buffer.from(file.base64, 'base64'));
  // Editors trim empty lines from the end of a file.
  const ending = end?.endsWith('\n') ? end.slice(0, -1) + spellOut('\n') : end;
  const log = `${banner('log')}${body ? `${body}\n` : ''}\n${banner(parts.ending)}${ending ? `${ending}\n` : ''}`;
  return { log: bundle(log, files), ...found, ...(files.size > 0 && { byteFiles: byteFilesOf(attached) }) };
}

/** Whether this is the log of a test that did not run to its end. */
export function isUnfinishedLog(log: string): boolean {
  return ERROR_TITLE.test(log);
}

/** What stands under the error banner of an unfinished log. */
export function errorIn(log: string): string | undefined {
  return log.split(ERROR_TITLE)[1]?.replace(`\n${EDGE}`, '').trim();
}

export function looksLikeLog(text: string): boolean {
  return LOG_START.test(text);
}

/** Whether this is the log of a test that logged nothing and returned nothing. */
export function isEmptyLog(log: string): boolean {
  return log === `${banner('log')}\n${banner('output')}undefined\n`;
}

/** The log of a test of which nothing is known but an error. */
export function errorLogOf(error: string): string {
  return `${banner('log')}\n${banner('error')}${seal(error.trimEnd())}\n`;
}

export function isBannerLine(line: string): boolean {
  return line === EDGE || Object.values(TITLES).includes(line);
}

/** What a log holds under each of its banners. */
export function sectionsOf(text: string): { logged: string; ending: string } {
  const log = logIn(text);
  const body = log.slice(banner('log').length);
  const second = banner(isUnfinishedLog(log) ? 'error' : 'output');
  const at = body.indexOf(second);
  if (at < 0) return { logged: log, ending: '' };
  return { logged: body.slice(0, at).trimEnd(), ending: body.slice(at + second.length).trimEnd() };
}
