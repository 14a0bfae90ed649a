// Each of the CommonMark spec's examples of tabs and of thematic breaks is a case, with marked's HTML as its baseline.
import spec from 'commonmark-spec';
import { registerUnittest } from 'difflogtest';
import { marked } from 'marked';

const examples = () =>
  spec.tests
    .filter(({ section }) => section === 'Tabs' || section === 'Thematic breaks')
    // The spec writes a tab as an arrow.
    .map(({ number, markdown }) => ({ name: `example ${number}`, markdown: markdown.replaceAll('→', '\t') }));

export const render = registerUnittest(
  {},
  { cases: examples },
)(({ markdown }) => marked.parse(markdown, { gfm: false, async: false }));
