import type { Rule } from '../src/log/replacements.js';
import { notAfter, notBefore } from './boundaries.js';

const { raw } = String;

const LOCAL_HOST = raw`${notAfter(raw`\w.-`)}(?:localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1?\]|::1?):`;
const LABEL = raw`${notAfter(raw`\w`)}(?:[Pp]ort|PORT)"?(?: |: ?|=)"?`;
/** 32768 to 65535, from which systems pick a free port. A lower one was chosen by somebody. */
const EPHEMERAL = raw`(?:3276[89]|327[7-9]\d|32[89]\d\d|3[3-9]\d{3}|[45]\d{4}|6[0-4]\d{3}|65[0-4]\d\d|655[0-2]\d|6553[0-5])`;

export function ports(): Rule[] {
  const pattern = raw`${EPHEMERAL}(?<=(?:${LOCAL_HOST}|${LABEL})\d{5})${notBefore(raw`\w`)}(?!\.\d)`;
  return [{ name: 'ports', pattern, replacement: '<PORT>' }];
}
