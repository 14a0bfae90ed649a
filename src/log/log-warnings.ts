import { namedSecrets, secrets } from '../../replacements/secrets.js';
import type { Replaced } from '../model/outcome.js';
import { HAR_FILE, REDACTED } from '../model/recording.js';
import { allTextIn, filesIn } from './bundle.js';
import { isEmptyLog } from './log-file.js';
import type { LogFormat } from './log-format.js';

const detectorsOf = (rules: ReturnType<typeof secrets>) =>
  rules.map(({ name, pattern }) => ({ name, regExp: new RegExp(pattern) }));
const BY_FORM = detectorsOf(secrets());
const BY_NAME = detectorsOf(namedSecrets());
const STAND_IN = new RegExp(
  `(?:(?<=")[A-Za-z]{3,6} )?(?:eyJ[\\w-]{1,2048}\\.[\\w-]{1,8192}\\.)?${REDACTED}(?:_\\d+)?`,
  'g',
);

/** Says where a log seems to hold a credential, and never what it is. */
function credentialWarning(id: string, log: string, format: LogFormat): string | undefined {
  const text = allTextIn(log).replace(STAND_IN, '<SECRET>');
  const places = [...BY_FORM, ...(format.rulesKnowTheRun ? BY_NAME : [])].flatMap(({ name, regExp }) => {
    const at = text.search(regExp);
    return at < 0 ? [] : `line ${text.slice(0, at + 1).split('\n').length}: ${name}`;
  });
  if (places.length === 0) return undefined;
  const masking = "stop logging that value, or mask it with extraReplacements: ['secrets'].";
  const remedy = filesIn(log).has(HAR_FILE)
    ? `put that value in a variable whose name starts with REDACT_, and record the test again with --refresh-http. No rule reaches ${HAR_FILE}. If it is in no request or answer, ${masking}`
    : masking;
  return `The log of ${id} seems to hold a credential (${places.join(', ')}). Before you commit it, ${remedy}`;
}

/** What is wrong with a finished log. An accepted one has been read, so only `strict` looks for credentials in it. */
export function logWarnings(
  id: string,
  { log, replaced }: { log: string; replaced?: Replaced },
  { format, isAccepted, strict }: { format: LogFormat; isAccepted: boolean; strict: boolean },
): string[] {
  const farTime = isAccepted ? undefined : replaced?.farTime;
  return [
    format.warnsOfEmptyLog &&
      isEmptyLog(log) &&
      `${id} logged nothing and returned nothing, so a change in it would pass. Return its result, or log it.`,
    farTime &&
      `${id} has the time ${farTime.text}, which is far from the clock, and the rule ${farTime.rule} hides it. ` +
        `If it is data, a change in it would pass: set keep: ['${farTime.rule}'] on the test.`,
    (strict || !isAccepted) && credentialWarning(id, log, format),
  ].filter((warning) => typeof warning === 'string');
}
