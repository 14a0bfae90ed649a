// The default rules of format 2. A pattern finds what may vary, and the circumstances of the run say whether it does.
import { existsSync } from 'node:fs';
import { notAfter, notBefore } from '../../replacements/boundaries.js';
import * as first from '../../replacements/defaults.js';
import { namedSecrets, secrets } from '../../replacements/secrets.js';
import { ANY_TIME, times } from '../../replacements/times.js';
import { DIGEST_START } from './circumstances.js';
import type { Rule, RunRule, Scene } from './replacements.js';

const { raw } = String;
const { HEX, NAME, NAME_END, SLASH, TEMP_FOLDERS, TEMP_NAME, WINDOWS_HOME } = first;

/** Colour codes stay in a log, and their last letter must not pass for the end of a word. */
const orAfterColour = (start: string) => raw`(?:${start}|(?<=\x1b\[[\d;:]{0,64}m))`;
const PATH_START = orAfterColour(first.PATH_START);
const word = (pattern: string) => orAfterColour(notAfter('0-9A-Za-z')) + pattern + notBefore('0-9A-Za-z');

type Match = RegExpExecArray;

const lineBefore = ({ input, index }: Match) => /[^\n]*$/.exec(input.slice(Math.max(0, index - 60), index))?.[0] ?? '';

const rule = (name: string, pattern: string, replacement: string, replace?: RunRule['replace']): RunRule => ({
  name,
  pattern,
  replacement,
  replace,
});

const where = (name: string, pattern: string, replacement: string, varies: (match: Match, scene: Scene) => boolean) =>
  rule(name, pattern, replacement, (match, scene) => (varies(match, scene) ? replacement : undefined));

const offsetFormats = new Map<string | undefined, Intl.DateTimeFormat>();

function offsetOf(timeZone: string | undefined, time: number): string {
  if (timeZone === 'UTC') return 'Z';
  const format = offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  offsetFormats.set(timeZone, format);
  return /[+-]\d\d:\d\d/.exec(format.format(time))?.[0] ?? 'Z';
}

/** A time with no zone may be in UTC or in the test's own zone. */
function isOfThisRun(text: string, { run }: Scene): boolean {
  if (!/^\d/.test(text)) return run.isDuringRun(Date.parse(text));
  const [, local = '', zone] = /^(.{19}(?:\.\d+)?)(.+)?$/.exec(text.replace(' ', 'T')) ?? [];
  const zones = zone ? [zone.length === 3 ? `${zone}:00` : zone] : ['Z', offsetOf(run.timeZone, Date.now())];
  return zones.some((each) => run.isDuringRun(Date.parse(local + each)));
}

function timeRule(name: string, hidesAnyway: (match: Match, scene: Scene) => boolean): RunRule {
  return rule(name, ANY_TIME, '<TIMESTAMP>', (match, scene) => {
    const [text] = match;
    // Many times share their start, so that is looked for first.
    const isLiteral = () => scene.run.isInSource(text.slice(0, 16)) && scene.run.isInSource(text);
    if (isOfThisRun(text, scene) && !isLiteral()) return (scene.replaced.ofThisRun[text] = '<TIMESTAMP>');
    if (scene.run.isClockHeld || !hidesAnyway(match, scene)) return undefined;
    scene.replaced.farTime ??= { text, rule: name };
    return '<TIMESTAMP>';
  });
}

/** The form in which other programs' loggers stamp their lines. */
const isLogStamp = (match: Match, scene: Scene) => /^\S{10} [\d:.]+$/.test(match[0]) && scene.isInMessage(match);

function isComputed(hex: string, { run: { digests = [] } }: Scene): boolean {
  return digests === 'too many' || digests.includes(hex.slice(0, DIGEST_START).toLowerCase());
}

function isCommit(match: Match, scene: Scene): boolean {
  if (isComputed(match[0], scene)) return false;
  const isCalledDigest = /(?:sha-?1|digest|checksum|etag|signature|hmac)\W{0,5}$/i.test(lineBefore(match));
  return (scene.isInMessage(match) && !isCalledDigest) || scene.run.isHeadCommit(match[0]);
}

/** Where 64-bit Linux puts heaps and stacks. A round decimal number there is an amount. */
function isAddress(match: Match, scene: Scene): boolean {
  if (/(?:\bat|address:?) $/i.test(lineBefore(match))) return true;
  const isInRange = /^0x(?:0000)?(?:7.|5[56]).{10}$/.test(match[0]) && BigInt(match[0]) % 1_000_000n !== 0n;
  return isInRange && scene.isInMessage(match);
}

function uuid([text]: Match, scene: Scene): string | undefined {
  const hex = text.replaceAll('-', '');
  const isFromName = /[35]/.test(hex.charAt(12)) && isComputed(hex, scene);
  return isFromName || /^(?:0+|f+)$/i.test(hex) ? undefined : scene.numbered('<UUID_HASH>', text);
}

/** MongoDB's ids start with the second in which they were made. */
function objectId([text]: Match, { run, numbered }: Scene): string | undefined {
  return run.isDuringRun(Number.parseInt(text.slice(0, 8), 16) * 1000) ? numbered('<OBJECT_ID>', text) : undefined;
}

function port([text]: Match, { run, replaced, numbered }: Scene): string | undefined {
  if (run.ports?.includes(+text)) return (replaced.ofThisRun[text] = numbered('<PORT>', text));
  return run.clientPorts?.includes(+text) ? (replaced.ofThisRun[text] = '<CLIENT_PORT>') : undefined;
}

const NEXT_NAME = new RegExp(`^${SLASH}${NAME}{1,255}`);
const withNextName = ({ 0: text, input, index }: Match) =>
  text + (NEXT_NAME.exec(input.slice(index + text.length, index + text.length + 260))?.[0] ?? '');

const isRoute = (match: Match) => /\b(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) $/.test(lineBefore(match));

/** `/app` and `/root` are also the start of a route or an XPath, which must read the same where the folders are others. */
const isShort = (folder: string) => folder.lastIndexOf('/') === 0;

function isSpelledOut(match: Match, { run }: Scene): boolean {
  const path = withNextName(match);
  return path === match[0] ? ['"', "'", '`'].some((quote) => run.isInSource(quote + path)) : run.isInSource(path);
}

const isRoot = (match: Match, scene: Scene) => !isShort(match[0]) || !(isRoute(match) || isSpelledOut(match, scene));

function isHome(match: Match, scene: Scene): boolean {
  const path = withNextName(match);
  // A user's name starts with no digit, and an id in a route often does.
  const looksLikeOne = path !== match[0] && /(?:home|Users)[\\/]+[^\d\\/][^\\/]*$/.test(match[0]) && !isRoute(match);
  if (looksLikeOne && scene.isInMessage(match)) return true;
  if (match.groups?.$home === undefined || isSpelledOut(match, scene)) return false;
  return !isShort(match[0]) || scene.run.askedForHome() || (path !== match[0] && existsSync(path));
}

/** Not six or ten random characters, which `mkdtemp` and `mktemp` may put after a dot. */
const EXTENSION = /(?:\.tar)?\.(?:[a-z]{1,4}\d?|[a-z]{5}|[a-z]{7,9}|[a-z]\d[a-z]|7z|sqlite3?|[A-Z]{3,4})$/;

function temporary(match: Match, scene: Scene): string | undefined {
  const isLiteral = () => ['"', "'", '`'].some((quote) => scene.run.isInSource(match[0] + quote));
  if (isRoute(match) || (!scene.isInMessage(match) && isLiteral())) return undefined;
  return `<TEMPORAL_FILE>${EXTENSION.exec(match[0])?.[0] ?? ''}`;
}

/** Also after the colon of an encoded URL. */
const OWN_PORT = raw`(?:${orAfterColour(notAfter('0-9A-Za-z'))}|(?<=%3A))(?<!\d\.)\d{4,5}(?![\dA-Za-z]|\.\d)`;

const NEEDS: Record<string, RegExp | undefined> = {
  project_root: /[\\/]/,
  temporal_files: /[\\/]/,
  home_directory: /[\\/]/,
  timestamps: /\d:\d\d:\d/,
  times: /\d:\d\d:\d/,
  memory_addresses: /0x/,
  commit_hash: /[\da-f]{40}/i,
  uuid_hash: /-[\da-f]{4}-/i,
  object_ids: /[\da-f]{24}/,
};

const RULES: RunRule[] = [
  {
    ...rule('own_ports', OWN_PORT, '<PORT>', port),
    applies: ({ ports = [], clientPorts = [] }) => ports.length + clientPorts.length > 0,
  },
  where('project_root', raw`${PATH_START}(?:file:\/\/\/?)?(?<$root>[])${NAME_END}`, '<ROOT>', isRoot),
  timeRule('timestamps', isLogStamp),
  timeRule('times', () => true),
  where('memory_addresses', word(`0x${HEX}{9,16}`), '<MEMORY_ADDRESS>', isAddress),
  rule(
    'temporal_files',
    `${PATH_START}(?!(?<$homeInTmp>[])${NAME_END})(?:${TEMP_FOLDERS})${SLASH}${TEMP_NAME}`,
    '<TEMPORAL_FILE>',
    temporary,
  ),
  where(
    'home_directory',
    raw`${PATH_START}(?:(?<$home>[])${NAME_END}|\/(?:home|Users)\/${NAME}{1,64}(?=\/)|${WINDOWS_HOME}(?=[\\/]))`,
    '<HOME_DIR>',
    isHome,
  ),
  where('commit_hash', word(`${HEX}{40}`), '<COMMIT_HASH>', isCommit),
  rule('uuid_hash', `${HEX}{8}(?:-${HEX}{4}){3}-${HEX}{12}`, '<UUID_HASH>', uuid),
  rule('object_ids', word('[0-9a-f]{24}'), '<OBJECT_ID>', objectId),
  ...namedSecrets(),
];

const RUN_RULES = RULES.map((each): RunRule => ({ ...each, needs: NEEDS[each.name] }));

/** For a built-in rule, the names of those that format 2 applies in its place. Any other is replaced by the rule of its name. */
const SUCCESSORS: Record<string, string[] | undefined> = {
  ansi: [],
  uuid_hash: ['uuid_hash', 'object_ids', 'own_ports'],
  api_keys: ['api_keys', 'named_credentials'],
};

const BUILT_IN = [first.defaults(), times(), secrets()].flat();

export const RUN_RULE_NAMES = RUN_RULES.map(({ name }) => name);

/** The list with its built-in rules, wherever the user has put them, as format 2 has them. */
export function withRunRules(rules: Rule[]): Rule[] {
  return rules.flatMap((given) => {
    const isBuiltIn =
      !given.numbered &&
      BUILT_IN.some((one) => (['name', 'pattern', 'replacement'] as const).every((key) => one[key] === given[key]));
    if (!isBuiltIn) return given;
    return (SUCCESSORS[given.name] ?? [given.name]).map((name) => RUN_RULES.find((one) => one.name === name) ?? given);
  });
}
