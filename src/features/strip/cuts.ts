import MagicString from 'magic-string';
import * as ts from 'typescript';

/** The changes to one file. A cut may swallow earlier ones. */
export class Cuts {
  readonly text: MagicString;
  readonly #dropped = new Set<ts.Node>();

  constructor(code: string) {
    this.text = new MagicString(code);
  }

  isDropped(node: ts.Node): boolean {
    return ts.findAncestor(node, (each) => this.#dropped.has(each)) !== undefined;
  }

  /** For a node whose text is cut by other means. */
  forget(node: ts.Node): void {
    this.#dropped.add(node);
  }

  /** The semicolon keeps its neighbours apart in a file that is written without any. */
  drop(node: ts.Node, replacement = ';'): void {
    this.forget(node);
    this.text.overwrite(node.getStart(), node.end, replacement);
  }

  /** Cuts the forgotten items out of a list with commas, or the whole statement if none is left. */
  closeUp(statement: ts.Node, items: readonly ts.Node[]): void {
    const last = items.findLast((item) => !this.isDropped(item));
    if (!last) return this.drop(statement);
    for (const [index, item] of items.entries()) {
      const next = items[index + 1];
      if (next && item.pos < last.pos && this.isDropped(item)) this.text.remove(item.getStart(), next.getStart());
    }
    const end = items.at(-1)?.end ?? last.end;
    if (end > last.end) this.text.remove(last.end, end);
  }
}
