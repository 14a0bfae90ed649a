// Drives the system's Chromium. With SCREENSHOTS=folder, every state that a test checks is also saved as a picture.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { TestContext } from 'node:test';
import type * as Axe from '../packages/node_modules/axe-core/axe.js';
import type * as Playwright from '../packages/node_modules/playwright-core/index.js';
import { installedAt } from '../project.js';

export type Page = Playwright.Page;

const executablePath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .map((folder) => path.join(folder, 'chromium'))
  .find((file) => existsSync(file));
const isCi = !['', '0', 'false'].includes(process.env.CI ?? '');

export const skip = !executablePath && !isCi && 'there is no `chromium` on PATH';

let browser: Promise<Playwright.Browser> | undefined;

export async function closeBrowser(): Promise<void> {
  await (await browser)?.close();
}

/** The test fails if the page throws, breaks its content security policy, or asks another origin for anything. */
export async function openPage(t: TestContext, url: string): Promise<Page> {
  assert.ok(executablePath, 'Under CI the browser tests must run. Install `chromium`, as .ci/run does.');
  const { chromium } = createRequire(import.meta.url)(installedAt('playwright-core')) as typeof Playwright;
  browser ??= chromium.launch({ executablePath });
  const context = await (await browser).newContext({ viewport: { width: 1200, height: 640 } });
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => {
    const { origin, protocol } = new URL(request.url());
    if (protocol !== 'data:' && origin !== new URL(url).origin) faults.push(request.url());
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

/** Checks the page with axe, and that it needs no sideways scrolling, in light and in dark. */
export async function assertAccessible(page: Page, state: string): Promise<void> {
  if (!(await page.evaluate(() => 'axe' in globalThis))) {
    await page.evaluate(readFileSync(path.join(installedAt('axe-core'), 'axe.min.js'), 'utf8'));
  }
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: path.join(folder, `${state}-${colorScheme}.png`) });
    // Only colours differ between the two.
    const options = { preload: false, runOnly: colorScheme === 'dark' ? ['color-contrast'] : undefined };
    const { violations } = await page.evaluate<Axe.AxeResults>(`axe.run(${JSON.stringify(options)})`);
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    assert.deepEqual(found, [], `${state}, ${colorScheme}`);
  }
  assert.equal(await page.evaluate('document.documentElement.scrollWidth - innerWidth'), 0, state);
}
