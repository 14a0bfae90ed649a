// A real job: where marked departs from the CommonMark spec. After an upgrade of marked, the sections whose results
// moved fail, and their diffs name the examples.
import { getLogger, registerUnittest } from 'difflogtest';
import { marked } from 'marked';
import { compareWithSpec } from './compare-with-spec.js';

const logger = getLogger();

function check({ section }: { section: string }) {
  const { total, differing } = compareWithSpec(section, (text) => marked.parse(text, { gfm: false, async: false }));
  logger.info(`${section}: ${total} examples`);
  for (const number of differing) logger.warning(`Example ${number} differs from the spec`);
  return { matching: total - differing.length, differing: differing.length };
}

export const tabs = registerUnittest({ logger, section: 'Tabs' })(check);
export const escapes = registerUnittest({ logger, section: 'Backslash escapes' })(check);
export const entities = registerUnittest({ logger, section: 'Entity and numeric character references' })(check);
export const thematicBreaks = registerUnittest({ logger, section: 'Thematic breaks' })(check);
export const atxHeadings = registerUnittest({ logger, section: 'ATX headings' })(check);
export const setextHeadings = registerUnittest({ logger, section: 'Setext headings' })(check);
export const fencedCode = registerUnittest({ logger, section: 'Fenced code blocks' })(check);
export const htmlBlocks = registerUnittest({ logger, section: 'HTML blocks' })(check);
export const paragraphs = registerUnittest({ logger, section: 'Paragraphs' })(check);
export const blockQuotes = registerUnittest({ logger, section: 'Block quotes' })(check);
export const listItems = registerUnittest({ logger, section: 'List items' })(check);
export const lists = registerUnittest({ logger, section: 'Lists' })(check);
export const codeSpans = registerUnittest({ logger, section: 'Code spans' })(check);
export const emphasis = registerUnittest({ logger, section: 'Emphasis and strong emphasis' })(check);
export const links = registerUnittest({ logger, section: 'Links' })(check);
export const images = registerUnittest({ logger, section: 'Images' })(check);
