import type { Rule } from '../src/log/replacements.js';
import { notAfter, notBefore, PLACEHOLDER } from './boundaries.js';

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

const SECRET_NAME =
  'pass(?:word|wd|phrase)|secret(?:[_-]?(?:access[_-]?)?key)?|(?:api|private)[_-]?key|cookie|authorization|' +
  '(?:access|refresh|auth|id|api|session|csrf|security)[_-]?token';
/** What is no credential: a mask, a placeholder, or the start of a printed value. */
const MASKED = raw`(?:(?:Basic|Bearer) )?(?:\[redacted\]|\*{3}|${PLACEHOLDER})`;
const NO_TEXT = raw`(?:undefined|null|true|false)\b`;
const QUOTED = ['"', "'", '`'].map((quote) => raw`(?<=${quote})(?:[^${quote}\n\\]|\\.){1,4096}(?=${quote})`).join('|');
const AFTER_NAME = raw`(?:\\?["'])?(?:: ?| => | ?= ?)`;

/** The values of fields, headers and parameters that are named like a credential. Part of `secrets` in format 2. */
export function namedSecrets(): Rule[] {
  const forms = [
    raw`(?<quoted>(?:${SECRET_NAME})${AFTER_NAME}["'${'`'}])(?!${MASKED}|"")(?:${QUOTED})`,
    // Set-Cookie is a list, printed one item a line. Each item is matched on its own, from the line before it.
    raw`(?<item>\n {2,64}")(?<=cookie"?(?::| =>) \[(?:\n {2,64}"[^\n]{1,4096}){0,32}\n {2,64}")(?!${MASKED})[^"\n]{1,4096}`,
    raw`(?<header>cookie: )[^\s=;"'{[]{1,256}=[^\n"']{1,4096}`,
    raw`(?<bare>(?:${SECRET_NAME})(?:=|: (?=[^\s]{1,4096}$)))(?!${MASKED}|${NO_TEXT})[^\s&;,"'${'`'}{[(\\]{1,4096}(?![^\s&;,"'${'`'}\\])`,
  ];
  const pattern = new RegExp(forms.join('|'), 'im');
  return [{ name: 'named_credentials', pattern, replacement: '$<quoted>$<item>$<header>$<bare><SECRET>' }];
}
