import { RULE_SETS } from '../../replacements/index.js';
import { namedSecrets } from '../../replacements/secrets.js';
import { ANY_TIME } from '../../replacements/times.js';
import { applyRules } from '../log/replacements.js';
import type { Hunk } from '../model/verdict.js';

/** Something that would make some text of a log repeat. `mask` blots that text out. */
interface Remedy {
  setting: string;
  mask(text: string): string;
}

const MOST_CHARACTERS = 2 ** 20;
const NOWHERE = { root: [], home: [], tmp: [] };

/** Whole times, times of day, and seconds or milliseconds since 1970. */
const CLOCK_TEXT = new RegExp(
  String.raw`${ANY_TIME}|(?:\d{1,4}[./-]\d\d?[./-]\d{1,4},? )?\d\d?:\d\d:\d\d(?:\.\d+)?(?:\s[AP]M)?|\b[12]\d{9}(?:\d{3}|\.\d+)?\b`,
  'g',
);

/** The part of each time below a minute. It moves with the clock, and not when code moves a date by days or hours. */
function secondsIn(text: string): string {
  const seconds = (time: string) => /:\d\d:([\d.]+)/.exec(time)?.[1] ?? +time % (/^\d{13}$/.test(time) ? 60_000 : 60);
  return (text.match(CLOCK_TEXT) ?? []).map(seconds).join();
}

const NOW: Remedy = { setting: "now: '2025-01-15T14:30:00Z'", mask: (text) => text.replace(CLOCK_TEXT, '<>') };

/** A token, or a row of a printed buffer. */
const RANDOM_TEXT = /[\w+/-]{8,}|^ +[\da-f]{2}(?: [\da-f]{2})+,$/gm;

/** Keeps the length, which random bytes do not change. */
const SEED_CRYPTO: Remedy = {
  setting: 'seedCrypto: true',
  mask: (text) => text.replace(RANDOM_TEXT, (found) => (/^\d+$/.test(found) ? found : '?'.repeat(found.length))),
};

const SETS = ['durations', 'ports', 'spaces', 'secrets'].map((name): Remedy => {
  const rules = () => [...(RULE_SETS[name]?.() ?? []), ...(name === 'secrets' ? namedSecrets() : [])];
  return {
    setting: `extraReplacements: ['${name}']`,
    mask: (text) => applyRules([text], rules(), NOWHERE).texts.join(''),
  };
});

/** A sentence that names the settings under which this diff would vanish, if there are any. */
export function unsteadyHint(hunks: Hunk[], usedCrypto = false): string | undefined {
  const side = (other: string) =>
    hunks.flatMap(({ lines }) => lines.flatMap(({ kind, text }) => (kind === other ? [] : text))).join('\n');
  const [before, after] = [side('added'), side('removed')];
  if (before.length + after.length > MOST_CHARACTERS) return undefined;
  const vanishes = (remedies: Remedy[]) => {
    const masked = (text: string) => remedies.reduce((rest, remedy) => remedy.mask(rest), text);
    return masked(before) === masked(after);
  };
  let needed = [
    ...(secondsIn(before) === secondsIn(after) ? [] : [NOW]),
    ...SETS,
    ...(usedCrypto ? [SEED_CRYPTO] : []),
  ];
  if (!vanishes(needed)) return undefined;
  // Making a text repeat is better than hiding it, so the sets are the first to be done without.
  for (const remedy of [...SETS, SEED_CRYPTO, NOW]) {
    const fewer = needed.filter((each) => each !== remedy);
    if (vanishes(fewer)) needed = fewer;
  }
  const settings = needed.map(({ setting }) => setting).join(' and ');
  return `This text may differ on every run, and then accepting will not help. It would repeat with the setting ${settings}.`;
}
