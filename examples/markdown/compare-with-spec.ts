import spec from 'commonmark-spec';

/** The spec writes a tab as an arrow. */
const withTabs = (text: string) => text.replaceAll('→', '\t');

/** Evens out two matters of style: how a void element closes, and line breaks next to a tag. */
const normalise = (html: string) => html.replaceAll(' />', '>').replace(/(?<=>)\n|\n(?=<)/g, '');

/** Renders the examples of one section of the CommonMark spec, and gives the numbers of those that come out otherwise. */
export function compareWithSpec(section: string, render: (markdown: string) => string) {
  const examples = spec.tests.filter((example) => example.section === section);
  if (examples.length === 0) throw new Error(`The spec has no examples under "${section}"`);
  const differing = examples
    .filter(({ markdown, html }) => normalise(render(withTabs(markdown))) !== normalise(withTabs(html)))
    .map(({ number }) => number);
  return { total: examples.length, differing };
}
