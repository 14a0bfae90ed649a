// Finds the module that exports a recorded class.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../log/decode.js';
import { quoteForRegExp } from '../../model/text.js';

const { raw } = String;

function patternsFor(className: string): Record<'declares' | 'exports', RegExp> {
  const name = raw`(?<![\w$])${quoteForRegExp(className)}(?![\w$])`;
  const exports = [
    raw`export\s+(?:default\s+)?(?:@.*\s+)?(?:abstract\s+)?(?:class\s+|function\s+|const\s+|=\s*)?${name}`,
    raw`(?:export|exports\s*=)\s*\{[^}]*${name}`,
    raw`exports(?:\.[\w$]+)?\s*=\s*(?:class\s+|function\s+)?${name}`,
    raw`exports\.${name}\s*=`,
  ];
  return {
    declares: new RegExp(raw`\b(?:class|function)\s+${name}|${name}\s*=\s*class\b`),
    exports: new RegExp(exports.join('|')),
  };
}

function textOf(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch {
    // Discovery has reported it.
    return '';
  }
}

/**
 * For each class, the files that seem to export it: those that declare it, or if there is none, those that pass it on.
 * Only these are imported, which then shows what they really export.
 */
export function findExporters(root: string, files: string[], classNames: Iterable<string>): Record<string, string[]> {
  const classes = Array.from(classNames, (name) => ({
    name,
    ...patternsFor(name),
    own: [] as string[],
    passed: [] as string[],
  }));
  for (const file of files) {
    const text = textOf(path.join(root, file));
    for (const { name, declares, exports, own, passed } of classes) {
      if (text.includes(name) && exports.test(text)) (declares.test(text) ? own : passed).push(file);
    }
  }
  return Object.fromEntries(classes.map(({ name, own, passed }) => [name, own.length > 0 ? own : passed]));
}
