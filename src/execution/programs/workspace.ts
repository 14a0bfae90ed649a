// Makes the folder that `workspace` returns, follows what commands change in it, and hides its path in the log.
import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathPattern } from '../../log/places.js';
import { quoteForRegExp } from '../../model/text.js';
import type { Slot } from '../../runtime/session.js';
import type { InputTracker } from '../worker/input-tracker.js';
import { isContent, kindAt, pathOf, refuse } from './call.js';
import { changesSince, listFiles, type Listing } from './changes.js';

export interface Workspace {
  root: string;
  /** Called before a command starts, with the place for its changes. The result is called when it has ended. */
  enter(slot: Slot | undefined): () => void;
}

function writeFiles(root: string, files: object): void {
  for (const [name, content] of Object.entries(files)) {
    const file = path.resolve(root, name);
    if (path.isAbsolute(name) || !file.startsWith(root + path.sep))
      refuse("The name of a workspace's file is a path inside it, such as 'src/a.txt'", name);
    if (!isContent(content)) refuse(`The content of ${name} is a string or bytes`, content);
    const isFolder = name.endsWith('/');
    if (isFolder && content.length > 0) refuse(`The content of the folder ${name} is ''`, content);
    mkdirSync(isFolder ? file : path.dirname(file), { recursive: true });
    if (!isFolder) writeFileSync(file, content);
  }
}

/** Not `cpSync`, since each read is to be noted as an input. Of a mode, only what git keeps is copied. */
function copyFolder(from: string, to: string, inputs: InputTracker): void {
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    // The temporary folder may be inside the one that is copied.
    if (entry.isDirectory() && !inputs.ownFolder?.startsWith(source + path.sep)) {
      mkdirSync(target);
      copyFolder(source, target, inputs);
    } else if (entry.isSymbolicLink()) {
      inputs.noteAnything();
      symlinkSync(readlinkSync(source), target);
    } else if (entry.isFile()) {
      writeFileSync(target, readFileSync(source), { mode: lstatSync(source).mode & 0o100 ? 0o777 : 0o666 });
    }
  }
}

/** Nobody can tell which of two commands wrote a file, so those that overlap log their changes once, after the last. */
function follow(root: string): Workspace {
  let running = 0;
  let before: Listing;
  let last: Slot | undefined;
  const leave = () => {
    if (--running > 0) return;
    const changes = changesSince(before, root);
    if (changes.length > 0) last?.fill(() => changes.join('\n'));
  };
  return {
    root,
    enter(slot) {
      if (running === 0) before = listFiles(root);
      running++;
      last = slot;
      return leave;
    },
  };
}

/** A folder's path starts at `base`. */
export function createWorkspace(root: string, given: unknown, base: string, inputs: InputTracker): Workspace {
  const files = pathOf(given);
  mkdirSync(root);
  if (typeof files === 'string') {
    const folder = path.resolve(base, files);
    if (kindAt(folder) !== 'folder')
      throw new Error(`workspace found no folder ${folder}. A relative path starts at the folder of the test's file.`);
    copyFolder(folder, root, inputs);
  } else if (Object.prototype.toString.call(files) === '[object Object]') writeFiles(root, files as object);
  else refuse("workspace needs { 'name': 'content' } or the path of a folder", given);
  return follow(root);
}

/** `folders` are the paths under which the folder that holds the workspaces is known. */
export function pathHider(folders: string[]): (text: string) => string {
  const inQuery = (folder: string) => [
    encodeURIComponent(folder),
    new URLSearchParams({ '': folder }).toString().slice(1),
  ];
  const spellings = folders.flatMap((folder) => [pathPattern(folder), ...inQuery(folder).map(quoteForRegExp)]);
  const start = String.raw`(?:(?<=file://)/)?(?:${spellings.join('|')})`;
  const pattern = new RegExp(String.raw`${start}((?:/|\\{1,2}|%2F|%5C)workspace(?:-(\d+))?)?`, 'g');
  return (text) =>
    text.replace(pattern, (_, name?: string, number?: string) =>
      name ? `<WORKSPACE${number ? `_${number}` : ''}>` : '<WORKSPACES>',
    );
}
