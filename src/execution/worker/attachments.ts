// Checks what a test attaches, and hands it to the recorder.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { asText } from '../../log/bundle.js';
import { entry } from '../../log/entries.js';
import { foldPath, portableName } from '../../log/portable-name.js';
import type { AttachOptions } from '../../model/attachment.js';
import { messageOf } from '../../model/user-error.js';
import type { Recorder } from './recorder.js';

const MAX_NAME_BYTES = 255;

function checkName(name: unknown): string {
  if (typeof name !== 'string') throw new TypeError("An attached file needs a name, such as 'report.html'.");
  if (/\\|^[a-z]:\//i.test(name) || name.split('/').some((part) => ['', '.', '..'].includes(part))) {
    throw new TypeError(
      `Cannot attach ${JSON.stringify(name)}: the name must stay inside the test's folder of files. ` +
        "Give a relative one with forward slashes and no '..', such as 'site/index.html'.",
    );
  }
  return name;
}

function checkOptions(options: unknown = {}): AttachOptions {
  const { threshold = 0, maxDifferentPixels: most = 0, ...rest } = { ...(options as Record<string, unknown>) };
  if (typeof options !== 'object' || Object.keys(rest).length > 0)
    throw new TypeError('The options of an attached file are { threshold, maxDifferentPixels }.');
  if (typeof threshold !== 'number' || !(threshold >= 0 && threshold <= 1))
    throw new TypeError('threshold must be a number from 0 to 1.');
  if (typeof most !== 'number' || !Number.isInteger(most) || most < 0)
    throw new TypeError('maxDifferentPixels must be a whole number, 0 or more.');
  return { threshold, maxDifferentPixels: most };
}

function checkContent(content: unknown): string | Buffer {
  if (typeof content === 'string') return content;
  if (ArrayBuffer.isView(content)) return Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  if (types.isAnyArrayBuffer(content)) return Buffer.from(content);
  throw new TypeError(
    'attach needs a string or bytes. Await a promise first, and give other values to JSON.stringify.',
  );
}

function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new Error(`attachPath cannot read ${file} (${messageOf(cause)}). Check the path.`, { cause });
  }
}

/** The files of one test. */
export class Attachments {
  /** Every file and folder so far, by its folded name. A folder's spelling ends in a slash. */
  readonly #spellings = new Map<string, string>();

  constructor(private readonly recorder: Recorder) {}

  add(name: unknown, content: unknown, options: unknown): void {
    this.#add(checkName(name), checkContent(content), checkOptions(options));
  }

  addPath(name: unknown, given: unknown, options: unknown): void {
    const isUrl = typeof given === 'object' && given !== null && 'href' in given;
    const file = isUrl ? fileURLToPath(String(given.href)) : given;
    if (typeof file !== 'string' || file === '') throw new TypeError('attachPath needs the path of a file or folder.');
    const kind = reading(file, () => fs.statSync(file));
    this.#addEntry(checkName(name), file, kind, checkOptions(options));
  }

  #addEntry(name: string, file: string, kind: fs.Stats | fs.Dirent, options: AttachOptions): void {
    if (kind.isFile()) {
      const bytes = reading(file, () => fs.readFileSync(file));
      return this.#add(name, asText(bytes) ?? bytes, options);
    }
    if (!kind.isDirectory()) {
      throw new Error(`Cannot attach ${file}: it is a link or a device. Leave it out, or attach its target by itself.`);
    }
    const entries = reading(file, () => fs.readdirSync(file, { withFileTypes: true }));
    // Git keeps no empty folder, so only the log tells of one.
    if (entries.length === 0) this.recorder.entry(() => entry('FILE', `${name.normalize()}/`));
    for (const each of entries.sort((a, b) => (a.name.normalize() < b.name.normalize() ? -1 : 1)))
      this.#addEntry(`${name}/${each.name}`, path.join(file, each.name), each, options);
  }

  #add(given: string, content: string | Buffer, options: AttachOptions): void {
    const { recorder } = this;
    if (recorder.phase === 'call') this.#claim(given.normalize());
    recorder.entry(() => entry('FILE', given.normalize()));
    const name = given.replace(/[^/]+/g, (part) => portableName(part, MAX_NAME_BYTES));
    recorder.attachment(Buffer.byteLength(content), () =>
      typeof content === 'string' ? { name, text: content } : { name, base64: content.toString('base64'), ...options },
    );
  }

  #claim(name: string): void {
    const folders = Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index + 1));
    const places = [...folders, name].map((spelling) => [foldPath(spelling.replace(/\/$/, '')), spelling] as const);
    for (const [key, spelling] of places) {
      const other = this.#spellings.get(key);
      if (other === undefined || (other === spelling && spelling !== name)) continue;
      const why = other === name ? 'it is attached already' : `some systems cannot keep it beside "${other}"`;
      throw new Error(`Cannot attach "${name}": ${why}. Give it another name.`);
    }
    for (const [key, spelling] of places) this.#spellings.set(key, spelling);
  }
}
