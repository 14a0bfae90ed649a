// The rules that replace folders of this machine.
import { existsSync, realpathSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { quoteForRegExp } from '../model/text.js';

/** The folders that differ from machine to machine, each by every path that it is known under. */
export interface Places {
  root: string[];
  home: string[];
  tmp: string[];
}

function pathsOf(folder: string): string[] {
  if (folder === '') return [];
  const path = resolve(folder);
  return existsSync(path) ? [...new Set([path, realpathSync.native(path)])] : [path];
}

function homeFolder(): string {
  try {
    return homedir();
  } catch {
    // A container may run as a user that has neither HOME nor an account.
    return '';
  }
}

export function placesOf(root: string): Places {
  return { root: pathsOf(root), home: pathsOf(homeFolder()), tmp: pathsOf(tmpdir()) };
}

/** A character as itself or, as in a URL, percent-encoded. */
function characterPattern(character: string): string {
  if (/[\w.-]/.test(character)) return quoteForRegExp(character);
  const encoded = Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
  return `(?:${quoteForRegExp(character)}|${encoded})`;
}

export function pathPattern(path: string): string {
  const windows = /^(?:[A-Za-z]:|\\\\)/.test(path);
  const names = path.split(windows ? /[\\/]/ : '/');
  if (names.at(-1) === '') names.pop();
  // The top of a disk is the start of every path, and says nothing about a machine.
  if (names.length < 2) return '[]';
  const patterns = names.map((name, index) =>
    index === 0 && name.endsWith(':')
      ? `[${name.charAt(0).toUpperCase()}${name.charAt(0).toLowerCase()}]:`
      : name.replace(/./gsu, characterPattern),
  );
  return patterns.join(windows ? String.raw`(?:\/|\\{1,2})` : String.raw`\/`);
}

function pathsFor(marker: string, places: Places): string[] {
  if (marker !== 'homeInTmp') return places[marker as keyof Places];
  const folders = ['/tmp', '/var/tmp', ...places.tmp];
  const holds = (outer: string, inner: string) => inner.startsWith(`${outer}/`) || inner.startsWith(`${outer}\\`);
  return places.home.filter(
    (home) => folders.some((tmp) => holds(tmp, home)) && !places.tmp.some((tmp) => holds(home, tmp)),
  );
}

/** Rules are the same on every machine: a marker such as `(?<$root>[])` matches nothing until it is bound here. */
export function bindPlaces(source: string, places: Places): string {
  return source.replace(/\(\?<\$(root|home|tmp|homeInTmp)>\[\]\)/g, (_, marker: string) => {
    const longestFirst = pathsFor(marker, places).toSorted((a, b) => b.length - a.length);
    return `(?<$${marker}>${longestFirst.map(pathPattern).join('|') || '[]'})`;
  });
}
