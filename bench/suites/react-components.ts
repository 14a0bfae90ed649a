import { range, type Suite } from './suite.js';

const TESTS_PER_FILE = 10;

const component = (file: number) => `import { createElement as h, useState } from 'react';

export function List({ items }: { items: string[] }) {
  const [done, setDone] = useState<string[]>([]);
  const row = (item: string) =>
    h('li', { key: item }, h('button', { disabled: done.includes(item), onClick: () => setDone([...done, item]) }, item));
  return h('section', null, h('h1', null, \`List ${file}: \${done.length} done\`), h('ul', null, items.map(row)));
}
`;

const imports = (file: number) => `import { fireEvent, render, screen } from '@testing-library/react';
import { createElement } from 'react';
import { List } from '../components/list${file}';`;

const testBody = (test: number) => `
  const { container } = render(createElement(List, { items: ['a', 'b', 'c', 'item ${test}'] }));
  fireEvent.click(screen.getByRole('button', { name: 'item ${test}' }));
  logger.info(screen.getByText(/done/).textContent);
  return container.firstChild;
`;

/** Files of tests that each render a component, click in it and return its markup. */
export function reactComponents(files: number): Suite {
  return {
    modules: Object.fromEntries(range(files).map((file) => [`components/list${file}.ts`, component(file)])),
    packages: ['react', 'react-dom', '@testing-library/react', 'jsdom', 'jest-environment-jsdom'],
    testFiles: range(files).map((file) => ({
      path: `cases/file${file}`,
      imports: imports(file),
      tests: range(TESTS_PER_FILE).map((test) => ({ name: `case${test}`, body: testBody(test) })),
    })),
  };
}
