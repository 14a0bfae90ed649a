import type { Rule } from '../src/log/replacements.js';
import { notAfter, notBefore, PLACEHOLDER, word } from './boundaries.js';

// Every repetition has an upper bound, which keeps each rule linear in time.

const { raw } = String;

export const HEX = '[0-9a-fA-F]';
export const LETTER = raw`\w\u00c0-\u1fff\u3040-\ud7ff`;
export const NAME = `[${LETTER}.+~@%-]`;
/** Not the middle of a relative path or of a URL, but after the `//` of one that has no host. */
export const PATH_START = notAfter(raw`${LETTER}.~@*)\]}`) + raw`(?<!(?<!\/)\/)`;
/** `/app` is not the start of `/app-old`, but may end a sentence. */
export const NAME_END = `(?![.+~@%-]{0,3}(?:[${LETTER}]|${PLACEHOLDER}))`;
export const SLASH = raw`(?:\/|\\{1,2})`;
export const WINDOWS_HOME = raw`[A-Za-z]:${SLASH}Users${SLASH}${NAME}{1,64}(?: ${NAME}{1,64}){0,2}`;

export const TEMP_FOLDERS = [
  '(?<$tmp>[])',
  raw`(?:\/private)?(?:\/var)?\/tmp`,
  raw`(?:\/private)?\/var\/folders\/[\w+-]{2}\/[\w+-]{1,64}\/T`,
  `${WINDOWS_HOME}${SLASH}AppData${SLASH}Local${SLASH}Temp`,
  `[A-Za-z]:${SLASH}(?:Windows|WINDOWS)${SLASH}(?:Temp|TEMP)`,
].join('|');
/** May hold what an earlier rule wrote, but not the start of another path. */
export const TEMP_NAME = raw`(?:${NAME}|(?!<HOME_DIR>|<TEMPORAL_FILE>)${PLACEHOLDER}){1,255}(?<!\.)`;

export const DATE = raw`\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`;
export const TIME = raw`(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d{1,12})?`;
export const ZONE = raw`(?:Z|[+-](?:0\d|1[0-4]):?[0-5]\d(?!:\d))`;

/** As format 1 and `processLogContent` apply them. Format 2 puts those of src/log/run-rules.ts in their place. */
export function defaults(): Rule[] {
  return [
    {
      name: 'ansi',
      // Not within an unfinished code, whose halves would join to make a new one.
      pattern: raw`\x1b(?<!\x1b\[?[\d;:]{0,64}\x1b)\[[\d;:]{0,64}m`,
      replacement: '',
    },
    {
      name: 'project_root',
      pattern: raw`${PATH_START}(?:file:\/\/\/?)?(?<$root>[])${NAME_END}`,
      replacement: '<ROOT>',
    },
    {
      name: 'timestamps',
      pattern: `${notAfter('0-9')}${DATE}[T ]${TIME}${ZONE}?${notBefore('0-9')}`,
      replacement: '<TIMESTAMP>',
    },
    { name: 'memory_addresses', pattern: word(`0x${HEX}{9,16}`), replacement: '<MEMORY_ADDRESS>' },
    {
      name: 'temporal_files',
      pattern: `${PATH_START}(?!(?<$homeInTmp>[])${NAME_END})(?:${TEMP_FOLDERS})${SLASH}${TEMP_NAME}`,
      replacement: '<TEMPORAL_FILE>',
    },
    {
      name: 'home_directory',
      pattern: raw`${PATH_START}(?:(?<$home>[])${NAME_END}|\/(?:home|Users)\/${NAME}{1,64}(?=\/)|${WINDOWS_HOME}(?=[\\/]))`,
      replacement: '<HOME_DIR>',
    },
    {
      name: 'huggingface_snapshot',
      pattern: word(`snapshots${SLASH}(?=[0-9]{0,39}[a-f])[0-9a-f]{12,40}`),
      replacement: '<HUGGINGFACE_SNAPSHOT>',
    },
    { name: 'commit_hash', pattern: word(`${HEX}{40}`), replacement: '<COMMIT_HASH>' },
    { name: 'uuid_hash', pattern: word(`${HEX}{8}(?:-${HEX}{4}){3}-${HEX}{12}`), replacement: '<UUID_HASH>' },
  ];
}
