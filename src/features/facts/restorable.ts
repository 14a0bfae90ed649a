// Notes what a replay will need and can have today, so that losing it fails the fact instead of skipping it.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { outlinesOf, takesArguments } from './class-outline.js';
import { findExporters } from './exporters.js';
import type { Call } from './fact.js';
import { isStarted } from './private-fields.js';
import { classesIn, functionsIn } from './stored-value.js';

const exported = new Map<string, boolean>();

function sourcesIn(root: string, folder = ''): string[] {
  return readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
    if (entry.isDirectory()) return sourcesIn(root, file);
    return /(?<!\.d)\.[cm]?[jt]sx?$/.test(file) ? file : [];
  });
}

function isExported(root: string, name: string): boolean {
  if (!exported.has(name)) {
    try {
      exported.set(name, findExporters(root, sourcesIn(root), [name])[name]?.length === 1);
    } catch {
      // A folder that cannot be read leaves it unknown, and the call is still worth storing.
      exported.set(name, false);
    }
  }
  return exported.get(name) === true;
}

/** See `Call.restorable`. */
export function restorableOf(call: Call, receiver: object, root: string): string[] | undefined {
  const functions = functionsIn(call.state);
  const isMadeAlone = Boolean(call.static) || !takesArguments(receiver);
  const isConstructed = !call.static && (call.private !== undefined || functions.length > 0);
  const classes = [...classesIn([call.state, call.args, call.privateState ?? null])];
  const needs = [
    ...(isConstructed && (isMadeAlone || outlinesOf(receiver).every(({ isPlain }) => isPlain)) ? ['new'] : []),
    ...functions.filter((key) => isMadeAlone && isStarted(receiver, key)).map((key) => `function ${key}`),
    ...classes.filter((name) => name !== call.class && isExported(root, name)).map((name) => `class ${name}`),
  ];
  return needs.length > 0 ? needs : undefined;
}
