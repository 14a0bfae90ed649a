import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { assertEndings, LIBRARIES, registered, runCleanly, type Cases } from './projects.js';

const PACKAGES = ['react', 'react-dom', ...['react', 'dom', 'user-event'].map((name) => `@testing-library/${name}`)];
const TSCONFIG = '{ "compilerOptions": { "jsx": "react-jsx" } }';

const HEADER = `import { appendFileSync } from 'node:fs';
import { fireEvent, render, screen } from '@testing-library/react';
import userEvent from '@testing-library/user-event';
import { getLogger, registerUnittest } from 'difflogtest';
import { useActionState, useEffect, useState } from 'react';

// The library is loaded once for each thread, so this tells the threads apart.
const { prototype } = CSSStyleDeclaration;
appendFileSync('threads.txt', ((prototype.getPropertyValue.threadMark ??= process.hrtime.bigint()) + '\\n'));
Object.defineProperty(window, 'matchMedia', { writable: true, value: () => ({ matches: true }) });
Object.defineProperty(window, 'IdleDetector', { value: class {} });
HTMLElement.prototype.scrollIntoView = () => {};

function Late() {
  const [text, setText] = useState('Wait');
  useEffect(() => void setTimeout(() => setText('Ready'), 5), []);
  return <p>{text}</p>;
}
function Ticking() {
  useEffect(() => {
    const timer = setInterval(() => {}, 1000);
    return () => { clearInterval(timer); getLogger().info('unmounted'); };
  }, []);
  return <i>tick</i>;
}
function Greeter() {
  const [name, submit] = useActionState((_, form) => form.get('name'), '');
  return <form action={submit}><input name="name" /><button>Go</button>{name && <h1>Hello {name}</h1>}</form>;
}
const fail = () => { throw new Error('from the handler'); };`;

const CASES: Cases = {
  types: [
    `render(<Greeter />);
    await userEvent.type(screen.getByRole('textbox'), 'Ada');
    await userEvent.click(screen.getByRole('button', { name: 'Go' }));
    return screen.findByRole('heading');`,
    '<h1>Hello Ada</h1>',
  ],
  finds: [`render(<Late />); return screen.findByText('Ready');`, '<p>Ready</p>'],
  warns: [
    `let warning; console.error = (text) => (warning = text);
    render(<Late />); await new Promise((resolve) => setTimeout(resolve, 20));
    return /not wrapped in act/.exec(warning)[0];`,
    'not wrapped in act',
  ],
  unmounts: [`return render(<Ticking />).container.firstChild;`, '<i>tick</i>'],
  listens: [
    `let heard; window.addEventListener('error', (event) => (heard = event.error.message));
    fireEvent.click(render(<a onClick={fail} />).container.firstChild); return heard;`,
    'from the handler',
  ],
};

const VIRTUAL: Cases = {
  debounced: [
    `const { debounce } = (await import('lodash')).default;
    function Search() {
      const [query, setQuery] = useState('');
      const [search] = useState(() => debounce(setQuery, 60_000));
      return <><input onChange={({ target }) => search(target.value)} />{query && <h1>{query}</h1>}</>;
    }
    render(<Search />);
    await userEvent.type(screen.getByRole('textbox'), 'Ada', { delay: 1000 });
    const { textContent } = await screen.findByRole('heading', {}, { timeout: 90_000, interval: 10_000 });
    return textContent + ' ' + Math.round(performance.now() / 1000);`,
    'Ada 65',
  ],
  givesUp: [`return screen.findByText('Never').catch(() => 'at ' + performance.now());`, 'at 1000'],
};

const FAILING: Record<string, [string]> = {
  inReact: [`fireEvent.click(render(<a onClick={fail} />).container.firstChild);`],
  inListener: [
    `addEventListener('error', fail); removeEventListener('error', fail);
    document.body.addEventListener('click', fail); document.body.click();`,
  ],
};

for (const library of LIBRARIES) {
  test(`React with Testing Library works under ${library}, on one thread and in a process`, async (t) => {
    const settings = `{ dom: '${library}' }`;
    const virtual = registered(VIRTUAL, `{ dom: '${library}', timers: 'virtual' }`);
    const files = { 'tsconfig.json': TSCONFIG, 'ui.tsx': `${HEADER}\n${registered(CASES, settings)}\n${virtual}` };
    const project = createProject(t, files, { packages: [library, 'lodash', ...PACKAGES] });
    await runCleanly(project, ['--workers', '1'], 'thread');
    assertEndings(project, 'ui', { ...CASES, ...VIRTUAL });
    assert.match(project.read('unittest_logs/ui/unmounts.txt'), /\[INFO\] unmounted/);
    assert.equal(new Set(project.read('threads.txt').trim().split('\n')).size, 1);
    project.git('add', '.');
    const again = await runCleanly(project, ['-t', 'types|debounced'], 'process');
    assert.equal(again.map(({ status }) => status).join(), 'passed,passed');

    project.write({ 'failing.tsx': `${HEADER}\n${registered(FAILING, settings)}` });
    const { byName } = await project.report(['failing.tsx']);
    for (const name of Object.keys(FAILING)) assert.match(byName[name]?.error ?? '', /from the handler/, name);
  });
}

test('a missing library, a setting that is no literal and a shared Testing Library are named', async (t) => {
  const project = createProject(t, {
    'settings.ts': `export const settings = { dom: 'jsdom' };`,
    'a.ts': `import { registerUnittest } from 'difflogtest';
      import { settings } from './settings.js';
      ${registered({ missing: [''] }, `{ dom: 'happy-dom' }`)}
      ${registered({ forgotten: ['return document.title;'] })}
      ${registered({ hidden: [''] }, 'settings')}
      ${registered({ unknown: [''] }, `{ dom: 'linkedom' }`)}`,
  });
  const { byName } = await project.report();
  assert.match(byName.missing?.error ?? '', /needs the package happy-dom.*npm install --save-dev happy-dom/);
  assert.match(byName.hidden?.error ?? '', /as a literal: \{ dom: 'jsdom' \}/);
  assert.match(byName.unknown?.error ?? '', /jsdom, happy-dom or false/);
  assert.match((await project.run(['-t', 'forgotten'])).output, /For a DOM, write the setting as a literal/);
  const { output } = await project.run(['--dom', 'jsdom', '--shared-packages', '@testing-library/react']);
  assert.match(output, /Take it out of sharedPackages/);
});
