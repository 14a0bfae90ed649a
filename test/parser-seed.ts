// Most runs in the tests are a project's first, which would compile the TypeScript parser and store its bytecode.
// Handing that one cache entry from project to project spares the suite that work.
import fs from 'node:fs';
import path from 'node:path';

const CACHE = 'node_modules/.cache/difflogtest';
const LEAST_BYTES = 500_000;

const checkout = path.resolve(import.meta.dirname, '..');
const build = Math.round(fs.statSync(path.join(checkout, 'dist/cli.cjs')).mtimeMs);
const seeds = path.join(checkout, 'node_modules/.cache/parser-seed', `${process.version}-${build}`);

export function giveSeed(root: string): void {
  if (fs.existsSync(seeds)) fs.cpSync(seeds, path.join(root, CACHE), { recursive: true });
}

export function takeSeed(root: string): void {
  const cache = path.join(root, CACHE);
  if (fs.existsSync(seeds) || !fs.existsSync(cache)) return;
  const large = fs.readdirSync(cache).filter((name) => fs.statSync(path.join(cache, name)).size > LEAST_BYTES);
  if (large.length !== 1) return;
  const draft = `${seeds}.${process.pid}`;
  fs.cpSync(path.join(cache, large[0]), path.join(draft, large[0]));
  fs.writeFileSync(path.join(draft, '.gitignore'), '*\n');
  try {
    fs.renameSync(draft, seeds);
  } catch {
    // Another test file was first.
    fs.rmSync(draft, { recursive: true });
  }
}
