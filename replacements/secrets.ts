import type { Rule } from '../src/text/replacements.js';
import { notAfter, notBefore } from './boundaries.js';

const { raw } = String;

const token = (pattern: string) => raw`${notAfter(raw`\w-`)}(?:${pattern})${notBefore(raw`\w-`)}`;

const KEY_LABEL = '(?:[A-Z]{2,10} )?PRIVATE KEY-----';
const API_KEYS = [
  '(?:AKIA|ASIA)[A-Z0-9]{16}',
  'gh[pousr]_[A-Za-z0-9]{36,255}',
  raw`github_pat_\w{22,255}`,
  raw`glpat-[\w-]{20,255}`,
  'npm_[A-Za-z0-9]{36}',
  'hf_[A-Za-z0-9]{34,40}',
  raw`xox[abprs]-\d[\w-]{10,255}`,
  '[sr]k_(?:live|test)_[A-Za-z0-9]{16,255}',
  raw`sk-(?=[\w-]{0,64}[A-Z])[\w-]{32,255}`,
  raw`AIza[\w-]{35}`,
].join('|');
/** A digit, or a capital after the first letter, tells a credential from the next word of a sentence. */
const CREDENTIAL = raw`(?=[\w.~+/-]{1,64}[\dA-Z])[\w.~+/-]{8,4096}={0,2}${notBefore(raw`\w.~+/=-`)}`;
const SCHEME = raw`\b[Bb]earer (?=[\w.~+/-]{16})|[Aa]uthorization["']?(?::| =>) ?["']?(?:Basic|Bearer) `;

export function secrets(): Rule[] {
  const patterns = {
    // The body holds no run of dashes, so a search ends at the next header.
    private_keys: `-----BEGIN ${KEY_LABEL}(?:[^-]|-(?!-)){32,16384}-----END ${KEY_LABEL}`,
    url_passwords: raw`(?<=:\/\/[\w.%+-]{0,64}:)[\w.~%!$&*+=^-]{1,256}(?=@[\w[])`,
    authorization_headers: `(?<=${SCHEME})${CREDENTIAL}`,
    json_web_tokens: token(raw`eyJ[\w-]{8,2048}\.eyJ[\w-]{8,8192}\.[\w-]{8,2048}`),
    api_keys: token(API_KEYS),
  };
  return Object.entries(patterns).map(([name, pattern]) => ({ name, pattern, replacement: '<SECRET>' }));
}
