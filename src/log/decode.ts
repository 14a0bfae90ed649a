import { isUtf8 } from 'node:buffer';

/** Windows-1252 departs from Latin-1 only from 0x80 to 0x9f. Some versions of Node's TextDecoder get these wrong. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeBytes(bytes: Buffer): string {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return bytes.toString('utf16le');
    if ((first === 0xfe && second === 0xff) || first === 0) return Buffer.from(bytes).swap16().toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** The text of a file that a user saved as UTF-8, UTF-16 or Windows-1252, with LF ends and no byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const text = decodeBytes(bytes).replace(/^\ufeff+/, '');
  return text.includes('\r') ? text.replace(/\r*\n|\r/g, '\n') : text;
}

/** Undefined if the text is not JSON. */
export function jsonOf(text = ''): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
