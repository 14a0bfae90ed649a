// Real parsers for the reporters' formats.
import { createRequire } from 'node:module';
import path from 'node:path';
import { checkout } from '../project.js';

const load = createRequire(path.join(checkout, 'test', 'packages', 'package.json'));

interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  text: string;
}

interface XmlParser {
  on(event: 'opentag', listener: (tag: Omit<XmlElement, 'text'>) => void): void;
  on(event: 'text', listener: (text: string) => void): void;
  write(text: string): { close(): void };
}

interface TapPoint {
  ok: boolean;
  name: string;
  skip: boolean | string;
  todo: boolean | string;
  diag: Record<string, string> | null;
}

/** The elements in the document's order. Throws if it is not well-formed. */
export function parseXml(xml: string): XmlElement[] {
  const parser = new (load('saxes') as { SaxesParser: new () => XmlParser }).SaxesParser();
  const elements: XmlElement[] = [];
  parser.on('opentag', ({ name, attributes }) => elements.push({ name, attributes: { ...attributes }, text: '' }));
  parser.on('text', (text) => {
    const last = elements.at(-1);
    if (last) last.text ||= text;
  });
  parser.write(xml).close();
  return elements;
}

/** Throws on anything but a plan, comments and as many test points as were planned. */
export function parseTap(tap: string): TapPoint[] {
  const { Parser } = load('tap-parser') as { Parser: { parse(text: string, options: object): [string, unknown][] } };
  const events = Parser.parse(tap, { strict: true });
  const stray = events.find(([type]) => ['extra', 'child', 'bailout'].includes(type));
  const points = events.filter(([type]) => type === 'assert').map(([, point]) => point as TapPoint);
  const plan = events.find(([type]) => type === 'plan')?.[1] as { end: number } | undefined;
  if (stray || plan?.end !== points.length) throw new Error(`Not plain TAP (${JSON.stringify(stray)}):\n${tap}`);
  return points;
}

/** The lines that the runner of GitHub Actions would obey. */
export const commandsIn = (text: string) => text.split(/[\r\n]/).filter((line) => /^\s*::|##\[/.test(line));
