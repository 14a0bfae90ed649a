import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

/**
 * Any user can read a process's arguments, so the browser is given a private file that leads to the address, and never
 * the token. Gives the function that removes that file.
 */
export function openBrowser(url: string): () => void {
  const folder = mkdtempSync(path.join(tmpdir(), 'difflogtest-page-'));
  const file = path.join(folder, 'review.html');
  const html = `<!doctype html>\n<meta http-equiv="refresh" content="0;url=${url}">\n<a href="${url}">Review page</a>\n`;
  writeFileSync(file, html, { mode: 0o600 });
  const opener = process.env.BROWSER || (OPENERS[process.platform] ?? 'xdg-open');
  // A machine may well have no browser, and the address is on the screen.
  spawn(opener, [file], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
  return () => rmSync(folder, { recursive: true, force: true });
}
