// Ranges are spelled out, because Unicode's properties grow from one Node to the next and this is stored format.
const CONTROL = String.raw`\0-\x08\x0b-\x1f\x7f-\x9f`;
const INVISIBLE =
  String.raw`\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u2028-\u202e\u2060-\u206f\u3164` +
  String.raw`\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufffb\ufffe\uffff\u{1bca0}-\u{1bca3}\u{1d173}-\u{1d17a}\u{e0000}-\u{e0fff}`;
const LONE_SURROGATE = String.raw`\ud800-\udfff`;
const EMOJI = String.raw`[\u2190-\u27bf\u2b00-\u2bff\u{1f000}-\u{1faff}]`;
/** A variation selector or a joiner within an emoji can be seen: it changes the picture. */
const WITHIN_EMOJI = String.raw`(?<!${EMOJI}\ufe0f)(?!(?<=${EMOJI}\ufe0f?\u200d)${EMOJI})`;

// eslint-disable-next-line no-misleading-character-class -- each joiner and selector is meant alone
const UNSAFE = new RegExp(`[${CONTROL}${INVISIBLE}⟨${LONE_SURROGATE}]${WITHIN_EMOJI}`, 'gu');
const LAST_BLANK = /[ \t]$/gm;

export function spellOut(character: string): string {
  return `⟨${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(2, '0')}⟩`;
}

/** Spells out what an editor, git or a reader could lose. Different texts stay different. */
export function escapeText(text: string): string {
  return text.replace(UNSAFE, spellOut).replace(LAST_BLANK, spellOut);
}
