import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../log/decode.js';
import { writeWhole } from '../../model/write-whole.js';
import { parseFacts, type Fact, type FactLine } from './fact.js';
import { withLock } from './file-lock.js';

export const FACT_EXTENSION = '.fact';

/** The name of a class's file, which every system can hold. */
export function factFileName(name: string): string {
  const escape = (character: string) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return (
    name
      .replace(/[<>:"/\\|?*%\p{Cc}]|^\./gu, escape)
      .replace(/^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./i, escape) + FACT_EXTENSION
  );
}

export const readFacts = (file: string): FactLine[] => parseFacts(decodeText(fs.readFileSync(file)));

/** `change` gives a fact's replacement, or undefined to delete it. Damaged lines stay, and an empty file goes. */
export function rewriteFacts(file: string, change: (fact: Fact) => Fact | undefined): void {
  withLock(file, () => {
    const lines = readFacts(file).flatMap(({ fact, text }) => {
      const changed = fact && change(fact);
      return changed === fact ? text : changed ? JSON.stringify(changed) : [];
    });
    if (lines.length > 0) writeWhole(file, `${lines.join('\n')}\n`);
    else fs.rmSync(file);
  });
}

/** A fact file that this process adds to, while others may do the same. */
export class GrowingFactFile {
  readonly #bySignature = new Map<string, Fact>();
  readonly #counts = new Map<string, number>();
  #seen?: fs.Stats;
  #endsLine = true;
  #isUtf8 = true;

  constructor(readonly file: string) {}

  /** As of the last `refresh` or `add`. */
  find(signature: string): Fact | undefined {
    return this.#bySignature.get(signature);
  }

  countOf(method: string): number {
    return this.#counts.get(method) ?? 0;
  }

  /** Takes in what others have written. */
  refresh(): void {
    const seen = this.#seen;
    const stats = (this.#seen = fs.statSync(this.file, { throwIfNoEntry: false }));
    if (stats?.ino === seen?.ino && stats?.size === seen?.size && stats?.mtimeMs === seen?.mtimeMs) return;
    let bytes = stats ? fs.readFileSync(this.file).subarray(0, stats.size) : Buffer.alloc(0);
    const hasGrown =
      stats &&
      seen?.ino === stats.ino &&
      stats.size > seen.size &&
      this.#endsLine &&
      this.#isUtf8 &&
      bytes[seen.size - 1] === 0x0a;
    if (hasGrown) bytes = bytes.subarray(seen.size);
    else [this.#bySignature, this.#counts].forEach((map) => map.clear());
    this.#isUtf8 = isUtf8(bytes) && !bytes.includes(0);
    const text = decodeText(bytes);
    this.#endsLine = text === '' || text.endsWith('\n');
    for (const { fact } of parseFacts(text)) if (fact) this.#remember(fact);
  }

  /** Adds the fact, unless its call is there or its method has `most` facts. Returns the one that is stored. */
  add(fact: Fact, most = Infinity): Fact | undefined {
    fs.mkdirSync(path.dirname(this.file), { recursive: true });
    return withLock(this.file, () => {
      this.refresh();
      const known = this.find(fact.signature);
      if (known || this.countOf(fact.method) >= most) return known;
      const line = `${this.#endsLine ? '' : '\n'}${JSON.stringify(fact)}\n`;
      if (this.#isUtf8) fs.appendFileSync(this.file, line);
      else writeWhole(this.file, decodeText(fs.readFileSync(this.file)) + line);
      this.#seen = fs.statSync(this.file);
      this.#endsLine = this.#isUtf8 = true;
      this.#remember(fact);
      return fact;
    });
  }

  #remember(fact: Fact): void {
    this.#bySignature.set(fact.signature, fact);
    this.#counts.set(fact.method, this.countOf(fact.method) + 1);
  }
}
