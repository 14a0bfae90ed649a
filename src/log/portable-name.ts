import { createHash } from 'node:crypto';

/** What Windows forbids, what macOS ignores or refuses, the escape sign, and the ends that get hidden or trimmed. */
const UNPORTABLE =
  /[<>:"/\\|?*%\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}\u200b-\u200f\u2028-\u202e\u2060-\u206f\ufeff]|^[. ]|[. ]$/gu;
/** Windows devices, whatever their extension, and the short name of `.git`. */
const RESERVED = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9\xb9\xb2\xb3]|git~1) *(\.|$)/i;

function percentEncode(character: string): string {
  const code = character.charCodeAt(0);
  // Buffer would turn every lone surrogate into the same replacement character.
  const bytes = character.isWellFormed()
    ? [...Buffer.from(character)]
    : [0xe0 | (code >> 12), 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f)];
  return bytes.map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');
}

export const encodeFirst = (name: string): string => percentEncode(name.charAt(0)) + name.slice(1);

export const digestSuffixOf = (name: string): string =>
  `%~${createHash('sha256').update(name).digest('hex').slice(0, 16)}`;

/** `%` before anything but two hex digits comes from no escape, so a shortened or empty name is no other's. */
export function portableName(name: string, maxBytes: number, escapeMore = (escaped: string) => escaped): string {
  const escaped = escapeMore(name.normalize('NFC').replace(UNPORTABLE, percentEncode));
  const portable = RESERVED.test(escaped) ? encodeFirst(escaped) : escaped;
  if (Buffer.byteLength(portable) <= maxBytes) return portable || '%';

  const suffix = digestSuffixOf(portable);
  const { read } = new TextEncoder().encodeInto(portable, new Uint8Array(maxBytes - suffix.length));
  return portable.slice(0, read).replace(/%.?$/, '') + suffix;
}

/** Equal for paths that some file system takes for the same one. */
export function foldPath(logPath: string): string {
  return logPath.normalize('NFD').toLowerCase().toUpperCase().normalize('NFD');
}
