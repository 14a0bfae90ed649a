import { decodeText } from '../log/decode.js';
import { looksLikeLog } from '../log/log-file.js';

/** Editors add and trim line ends at the end of a file. A log is written with exactly one, so they carry no meaning. */
export function decodeLog(bytes: Buffer): string {
  const text = decodeText(bytes);
  if (!looksLikeLog(text)) return text;
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return `${text.slice(0, end)}\n`;
}
