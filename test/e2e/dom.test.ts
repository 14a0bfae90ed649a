// Which globals Node has, and how its `fetch` reads a body, depends on its version.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertEndings, LIBRARIES, registered, runCleanly, type Cases } from '../dom/projects.js';
import { createProject } from '../project.js';

const HEADER = `import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { registerUnittest } from 'difflogtest';
const atImport = [document.readyState, globalThis.titleInSetup];
const leaks = () => [
  HTMLElement.prototype.leak, Element.prototype.hidden2, CSSStyleDeclaration.prototype.leak, Node.leak, window.leak,
  window.defined, document.cookie, document.body.innerHTML, localStorage.length, location.hash, customElements.get('a-b'),
  Element.prototype.getAttribute.name === 'fake', window.innerWidth === 7, performance.getEntriesByName('leak').length,
].filter(Boolean).length;
function leak() {
  const found = leaks();
  HTMLElement.prototype.leak = CSSStyleDeclaration.prototype.leak = Node.leak = window.leak = 1;
  Object.defineProperty(Element.prototype, 'hidden2', { value: 1 });
  Object.defineProperties(window, { defined: { value: 1 } });
  Element.prototype.getAttribute = function fake() {};
  document.cookie = 'a=1'; document.body.innerHTML = '<p>'; localStorage.setItem('a', '1'); location.hash = 'a';
  customElements.define('a-b', class extends HTMLElement {});
  window.innerWidth = 7; performance.mark('leak');
  return found + ' then ' + leaks();
}`;

const CASES: Cases = {
  first: ['return leak();', '0 then 14'],
  second: ['return leak();', '0 then 14'],
  early: ['return atImport.join();', 'complete,set up'],
  identity: [
    `document.body.dispatchEvent(new MouseEvent('click', { view: window }));
    return [window === globalThis, document.defaultView === window, navigator.userAgent.includes('Node')].join();`,
    'true,true,false',
  ],
  markup: [`document.body.innerHTML = '<p class="a">Hi</p>'; return document.body.firstChild;`, '<p class="a">Hi</p>'],
  frames: [
    `cancelAnimationFrame(requestAnimationFrame(() => { throw new Error('cancelled'); }));
    return typeof (await new Promise(requestAnimationFrame));`,
    'number',
  ],
  signal: [
    `const controller = new AbortController(); let calls = 0;
    for (const target of [window, document.body]) target.addEventListener('x', () => calls++, { signal: controller.signal });
    const fire = () => document.body.dispatchEvent(new Event('x', { bubbles: true }));
    fire(); controller.abort(); fire();
    const error = await fetch('data:,a', { signal: controller.signal }).catch((error) => error);
    return [calls, error.name, error instanceof DOMException].join();`,
    '2,AbortError,true',
  ],
  blobs: [
    `const blob = await new Response(new Blob(['é'], { type: 'text/plain' })).blob();
    const reader = new FileReader();
    await new Promise((resolve) => { reader.onload = resolve; reader.readAsText(blob); });
    return [reader.result, await blob.text(), blob.type, URL.createObjectURL(blob).slice(0, 5), new Request('/a').url].join();`,
    'é,é,text/plain,blob:,http://localhost:3000/a',
  ],
  upload: [
    `document.body.innerHTML = '<form><input name="who" value="Ada"></form>';
    const body = new FormData(document.querySelector('form'));
    body.append('file', new File(['content'], 'a.txt'));
    const server = createServer(async (request, response) => response.setHeader('connection', 'close').end(await text(request)));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const echo = await (await fetch('http://127.0.0.1:' + server.address().port, { method: 'POST', body })).text();
    server.close();
    return echo.match(/Ada|a\\.txt|^content/gm).join();`,
    'Ada,a.txt,content',
  ],
};

for (const library of LIBRARIES) {
  test(`${library} gives each test a new window that works with Node's fetch`, async (t) => {
    const files = {
      'difflogtest.config.json': JSON.stringify({ dom: library, setupFiles: './setup.ts', workers: 1 }),
      'setup.ts': `globalThis.titleInSetup = globalThis.document && (document.title = 'set up');`,
      'page.ts': `${HEADER}\n${registered(CASES)}`,
      'plain.ts': `import { registerUnittest } from 'difflogtest';
        ${registered({ none: ['return [typeof window, typeof document, new Blob([]) instanceof (await import("node:buffer")).Blob].join();'] }, '{ dom: false }')}`,
    };
    const project = createProject(t, files, { packages: [library] });
    await runCleanly(project, [], 'thread');
    assertEndings(project, 'page', CASES);
    assertEndings(project, 'plain', { none: ['', 'undefined,undefined,true'] });
    project.git('add', '.');
    const again = await runCleanly(project, ['-t', 'first|early|signal'], 'process');
    assert.deepEqual(
      again.map(({ status }) => status),
      ['passed', 'passed', 'passed'],
    );
  });
}
