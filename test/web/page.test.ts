import assert from 'node:assert/strict';
import { once } from 'node:events';
import path from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createProject } from '../project.js';
import { assertAccessible, closeBrowser, openPage, type Page, skip } from './browser.js';
import { MARKUP, shop, sourceOf } from './page-shop.js';
import { startServer } from './served.js';

after(closeBrowser);

const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });
const heading = (page: Page, name: string) => page.getByRole('heading', { name, exact: true }).waitFor();
const says = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
const logSays = (page: Page, text: string) => page.locator('.lines').getByText(text).first().waitFor();
const heads = (page: Page) => page.locator('.heads h3').allTextContents();
const marks = (page: Page) => page.locator('mark').allTextContents();
const leaves = (page: Page) => page.locator('[role=treeitem]:not([aria-expanded]) .name').allTextContents();
const ready = (page: Page) => page.locator('.heading [aria-disabled=false]').first().waitFor();

async function assertShowsFailure(page: Page): Promise<void> {
  await open(page, 'tracking');
  await says(page, /^Last run took .*\d m?s$/);
  assert.match(
    (await page.locator('.scroller > :first-child').textContent()) ?? '',
    /^Error\("No such parcel"\)\n +at /,
  );
  assert.deepEqual(await heads(page), ['Unfinished log, which cannot be accepted']);
  assert.equal(await page.locator('#console pre').textContent(), `Asking the carrier ${MARKUP}`);
  assert.deepEqual(await page.locator('#source .number').allTextContents(), ['6', '7', '8', '9']);
  assert.equal(await page.locator('#source code').nth(2).textContent(), "  throw new Error('No such parcel');");
  assert.equal(await page.locator('img').count(), 0);
}

async function open(page: Page, name: string): Promise<void> {
  await page.getByRole('tree').getByText(name, { exact: true }).click();
  await heading(page, name);
  await page.locator('.cell').first().waitFor();
}

test('A whole review in the browser ends in the right index', { skip }, async (t) => {
  const project = createProject(t, shop(false));
  await project.run(['-u']);
  project.git('add', '.');
  project.git('commit', '-m', 'Start');
  project.write({ ...shop(true), 'src/markup.ts': sourceOf({ [MARKUP]: `return ${JSON.stringify(MARKUP)};` }) });
  await project.run(['--reporter', 'html=report.html']);
  const server = await startServer(project);
  const page = await openPage(t, server.url.href);
  const staged = (name: string) => project.git('show', `:unittest_logs/src/${name}.txt`);

  await t.test('It opens on an error and lists a group, with the token out of the address', async () => {
    await heading(page, 'tracking');
    await page.getByRole('link', { name: 'changed in 3 logs' }).click();
    await heading(page, 'This line changed in 3 logs');
    assert.deepEqual(await marks(page), ['Parcel', 'Swift']);
    assert.doesNotMatch(page.url(), /token/);
    await assertAccessible(page, 'group');
  });

  await t.test('A test has an address, and its diff marks words and folds equal lines', async () => {
    await open(page, 'checkout');
    assert.equal(new URL(page.url()).hash, '#test=src/cart.ts:checkout');
    await page.reload();
    await logSays(page, 'Shipping costs');
    assert.deepEqual(await marks(page), ['4.5', '5.9', '42.5', '43.9']);
    assert.equal(await page.locator('.placeholder').first().textContent(), '<TIMESTAMP>');
    assert.equal(await page.locator('.level-warning').first().textContent(), '[WARNING]');
    assert.deepEqual(await heads(page), ['− Baseline', '+ New log']);
    await assertAccessible(page, 'diff');
    await button(page, 'Unified').click();
    await button(page, 'Show 14 equal lines').click();
    const lines = await page.locator('.cell:not(.removed) code').allTextContents();
    assert.equal(`${lines.join('\n')}\n\n`, project.read('unittest_logs/src/cart/checkout.txt.new'));
    await page.setViewportSize({ width: 420, height: 640 });
    await assertAccessible(page, 'narrow');
    await page.setViewportSize({ width: 1200, height: 640 });
  });

  await t.test('Markup in a name or a log stays text', async () => {
    await open(page, MARKUP);
    await assertAccessible(page, 'new');
    assert.ok((await page.locator('.lines').textContent())?.includes(MARKUP));
    assert.equal(await page.locator('img').count(), 0);
  });

  await t.test('An error comes first, and the time, console output and source are shown', () =>
    assertShowsFailure(page),
  );

  await t.test('A link opens in a new tab, and nothing that others can read holds the token', async () => {
    const context = page.context();
    const { origin, searchParams } = server.url;
    const opened = context.waitForEvent('page');
    await page.getByRole('link', { name: 'giftCard' }).click({ modifiers: ['ControlOrMeta'] });
    const tab = await opened;
    await heading(tab, 'giftCard');
    await heading(page, 'tracking');
    await tab.goto(`${origin}/?token=outdated`);
    await says(tab, 'refused this page');
    await tab.close();

    const pasted = await context.newPage();
    await pasted.goto(page.url());
    await heading(pasted, 'tracking');
    const stored = await context.storageState();
    assert.deepEqual(stored.cookies, []);
    assert.ok(!JSON.stringify(stored).includes(searchParams.get('token') ?? ''));
    assert.match(await pasted.content(), /name="pad"/);
    assert.doesNotMatch(await pasted.evaluate<string>("fetch('/').then((shell) => shell.text())"), /name="pad"/);
    await pasted.close();

    const foreign = await context.newPage();
    await foreign.goto(`data:text/html,${encodeURIComponent(`<a href="${page.url()}">Look</a>`)}`);
    await foreign.getByRole('link').click();
    await button(foreign, 'Show the review page').click();
    await heading(foreign, 'tracking');
    await foreign.close();
  });

  await t.test('A hidden tab gives its connection back, and listens again when it is shown', async () => {
    const setHidden = (value: boolean) =>
      page.evaluate(`Object.defineProperty(document, 'hidden', { value: ${value}, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'))`);
    await Promise.all([page.waitForEvent('requestfailed', (sent) => sent.url().endsWith('/events')), setHidden(true)]);
    await Promise.all([page.waitForResponse('**/api/events'), setHidden(false)]);
    assert.equal(await page.getByRole('alert').count(), 0);
  });

  await t.test('Search, the filter and the tree work by keyboard', async () => {
    await page.keyboard.press('/');
    await page.keyboard.type('osaka');
    await page.getByRole('treeitem', { name: 'overseas' }).waitFor();
    assert.deepEqual(await leaves(page), ['overseas']);
    await page.keyboard.press('Escape');
    await button(page, 'Failed 1').press('Enter');
    assert.deepEqual(await leaves(page), ['tracking']);
    await page.getByRole('tree').press('End');
    await logSays(page, 'No such parcel');
    assert.equal(await button(page, 'Accept').count(), 0);
    await assertAccessible(page, 'failed');
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.press('ArrowLeft');
    assert.deepEqual(await leaves(page), []);
    await page.keyboard.press('ArrowRight');
    await button(page, /^To review/).press('Enter');
    await page.keyboard.press('k');
    await heading(page, 'overseas');
    await page.keyboard.press('j');
    await heading(page, 'tracking');
    await page.keyboard.press('?');
    await heading(page, 'Keys');
    await assertAccessible(page, 'keys');
    await page.keyboard.press('Escape');
  });

  await t.test('The HTML report shows the same from a file, and offers no change', async (t) => {
    const report = await openPage(t, pathToFileURL(path.join(project.root, 'report.html')).href);
    await open(report, 'checkout');
    assert.deepEqual(await marks(report), ['4.5', '5.9', '42.5', '43.9']);
    assert.equal(await button(report, /Accept|Reject|Run|Delete/).count(), 0);
    await open(report, MARKUP);
    assert.equal(await report.locator('img').count(), 0);
    await assertShowsFailure(report);
    await assertAccessible(report, 'report');
    // Only a removed line has this text.
    await report.getByRole('searchbox').fill('costs 4.5');
    await report.getByRole('treeitem', { name: 'checkout' }).waitFor();
    assert.deepEqual(await leaves(report), ['checkout']);
  });

  const rounding = 'unittest_logs/src/cart/rounding.txt';
  function rewrite(from: string, to: string): void {
    const text = project.read(`${rounding}.new`).replace(from, to);
    project.write({ [`${rounding}.new`]: text, [rounding]: text });
  }

  await t.test('A text that changes on screen is not accepted until it was seen', async () => {
    await open(page, 'rounding');
    rewrite('0.31', '0.32');
    await says(page, 'This changed while it was on screen');
    assert.deepEqual(await marks(page), ['0.3', '0.32']);
    await page.keyboard.press('a');
    await assertAccessible(page, 'swapped');
    assert.match(staged('cart/rounding'), /^0\.3$/m);
    await page.keyboard.press('s');
    await ready(page);
  });

  await t.test('A refused accept says why and shows the new text', async () => {
    await page.route('**/api/action', (route) => (rewrite('0.32', '0.33'), route.continue()), { times: 1 });
    await page.keyboard.press('a');
    await says(page, /Refused for src\/cart.ts:rounding: It has changed/);
    await says(page, '0.33');
    assert.match(staged('cart/rounding'), /^0\.3$/m);
    await assertAccessible(page, 'refused');
  });

  await t.test('Run again, reject, accept, a group, delete and accept all reach git', async () => {
    await button(page, 'Run again').click();
    await says(page, 'Ran src/cart.ts:rounding');
    await logSays(page, '0.31');
    await page.keyboard.press('s');
    await page.keyboard.press('r');
    await says(page, 'Rejected src/cart.ts:rounding');
    await open(page, 'checkout');
    await page.keyboard.press('a');
    await says(page, 'Accepted src/cart.ts:checkout');
    await heading(page, 'giftCard');
    await page.getByRole('link', { name: 'changed in 3 logs' }).click();
    await button(page, 'Accept 3').click();
    await says(page, 'Accepted 3 items');

    await open(page, 'voucher');
    await button(page, 'Delete').click();
    await heading(page, 'Delete 1 log?');
    await assertAccessible(page, 'confirmation');
    await page.keyboard.press('Enter');
    assert.ok(project.exists('unittest_logs/src/cart/voucher.txt'));
    await button(page, 'Delete').click();
    await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
    await says(page, /^Deleted /);
    await button(page, 'Accept all 2').click();
    await page.getByRole('dialog').getByRole('button', { name: 'Accept' }).click();
    await says(page, 'Accepted 2 items');
    await open(page, 'tracking');
    await page.keyboard.press('r');
    await heading(page, 'Nothing to review');
    await assertAccessible(page, 'done');

    const index = project.git('diff', '--cached', '--name-status', '--no-renames', '--', '*.txt').trim().split('\n');
    assert.match(index.splice(3, 1).join(), /^A\t.*markup\//);
    assert.deepEqual(
      index.map((line) => line.replace(/\t.*\//, ' ')),
      ['M checkout.txt', 'A giftCard.txt', 'D voucher.txt', 'M domestic.txt', 'M express.txt', 'M overseas.txt'],
    );
    assert.match(staged('cart/checkout'), /total: 43\.9/);
    assert.equal(project.git('diff', '--', 'unittest_logs'), '');
  });

  await t.test('The page says how this machine differs', async () => {
    const file = 'unittest_logs/environment.json';
    project.write({ [file]: JSON.stringify({ ...JSON.parse(project.read(file)), node: '18.1.0' }) });
    await says(page, /18\.1\.0/);
    await assertAccessible(page, 'machine');
  });

  await t.test('A fact stands under its class and method, and can be deleted', async () => {
    const fact = { version: 1, class: 'Sum', method: 'of', static: true, args: [1], state: {}, result: 2 };
    const line = (name: string) => `${JSON.stringify({ ...fact, name, uuid: name, signature: name })}\n`;
    project.write({ 'facts/Sum.fact': line('first') + line('second') });
    await button(page, 'All 11').click();
    await open(page, 'first');
    await says(page, '"method": "of"');
    assert.equal(await page.getByRole('treeitem', { name: 'first' }).getAttribute('aria-level'), '3');
    await assertAccessible(page, 'fact');
    await button(page, 'Delete').click();
    await heading(page, 'Delete 1 fact?');
    await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
    await heading(page, 'Nothing to review');
    assert.equal(project.read('facts/Sum.fact'), line('second'));
  });

  await t.test('It connects again after a break, and says what to do without token or server', async (t) => {
    await page.route('**/api/events', (route) => route.abort());
    await page.reload();
    await says(page, 'The server does not answer');
    await page.unroute('**/api/events');
    await heading(page, 'Nothing to review');

    const stranger = await openPage(t, server.url.origin);
    await heading(stranger, 'This page needs its token');
    await assertAccessible(stranger, 'no-token');
    await stranger.goto(`${server.url.origin}/?token=outdated`);
    await says(stranger, 'refused this page');
    server.child.kill('SIGINT');
    await once(server.child, 'close');
    await says(page, 'The server does not answer');
    await assertAccessible(page, 'gone');
  });
});

test('An empty project fills live, and 10,000 tests and 50,000 lines take few elements', { skip }, async (t) => {
  const project = createProject(t, {});
  const page = await openPage(t, (await startServer(project)).url.href);
  await heading(page, 'No tests yet');
  const elements = () => page.locator('*').count();

  const hundred = sourceOf(Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`case${n}`, ''])));
  project.write({ 'big.ts': sourceOf({ long: 'return Array.from({ length: 50_000 }, (_, n) => `row-${n}`);' }) });
  await project.run();
  project.write(Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`many/f${100 + n}.ts`, hundred])));
  await button(page, 'All 10,001').waitFor();
  await open(page, 'long');
  assert.ok((await elements()) < 4000);

  await page.getByRole('region', { name: 'Log' }).evaluate((log) => log.scrollTo(0, log.scrollHeight));
  await says(page, 'row-49999');
  await page.getByRole('tree').press('End');
  await heading(page, 'case99');
  await page.locator('[role=treeitem][aria-selected=true]').waitFor();
  assert.match(page.url(), /f199\.ts:case99$/);
  assert.ok((await elements()) < 4000);
});
