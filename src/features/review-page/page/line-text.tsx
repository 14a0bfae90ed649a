import { spellChange, spellUnsafe } from '../../../diff/diff-spelling.js';
import { changedWords } from '../../../diff/diff.js';
import type { Line } from './line-rows.js';

/** Past this, a line's colours would cost thousands of elements. Its text is still shown whole. */
const MAX_COLOURED = 2000;
const MAX_MARKS = 400;
const BANNER = /^(# -+( UNITTEST [A-Z]+ )?-+ #|━+)$/;
const TOKEN =
  /(?<level>^\[[A-Z]+\])|(?<placeholder><[A-Z][A-Z\d_]*>|<redacted>|⟨[^⟨⟩]*⟩)|(?<string>"[^"<⟨]*"(?!\w))|(?<value>(?<![\w.])-?\d+(?:\.\d+)*(?:e[+-]?\d+|n)?\b|\b(?:true|false|null|undefined|NaN|Infinity)\b)/g;

function coloured(text: string) {
  if (text.length > MAX_COLOURED) return text;
  if (BANNER.test(text)) return <span class="banner">{text}</span>;
  const pieces = [];
  let at = 0;
  for (const { 0: token, index, groups = {} } of text.matchAll(TOKEN)) {
    const kind = Object.keys(groups).find((name) => groups[name]);
    const name = kind === 'level' ? `level level-${token.slice(1, -1).toLowerCase()}` : kind;
    pieces.push(text.slice(at, index), <span class={name}>{token}</span>);
    at = index + token.length;
  }
  return [...pieces, text.slice(at)];
}

export function LineText({ line: { kind, text, partner } }: { line: Line }) {
  if (kind === 'context') return <>{coloured(spellUnsafe(text))}</>;
  if (partner === undefined) return <>{coloured(spellChange(text, [], true))}</>;

  const { before, after } = kind === 'removed' ? changedWords(text, partner) : changedWords(partner, text);
  const [own, other] = kind === 'removed' ? [before, after] : [after, before];
  if (own.length > MAX_MARKS) return <mark>{spellChange(text, [partner], true)}</mark>;
  const replaced = other.filter(({ changed }) => changed).map((segment) => segment.text);
  return (
    <>
      {own.map(({ text, changed }, index) =>
        changed ? <mark>{spellChange(text, replaced, index === own.length - 1)}</mark> : coloured(spellUnsafe(text)),
      )}
    </>
  );
}
