// Tells a credential by its name, and where that is not enough, by its value.

export type Place = 'header' | 'query' | 'request' | 'response' | 'variable';

const CERTAIN =
  /(?:password|passwd|passphrase|secret|apikey|authorization|credentials?|(?:^| )(?:jwt|otp|appid|cvc|cvv)|(?:api|access|secret|private|subscription|auth|license|app|application|functions|signing) key(?: id)?|(?:access|refresh|id|auth|api|bearer|session|security|private|csrf|xsrf|oauth|bot) ?token|client assertion|code verifier|(?:amz|goog|oauth) signature)$/;
/** These name plain data as often: a word of a language model, a currency, a function's signature. */
const LIKELY = /(?:^| )(?:token|auth|sig|signature(?: \d+)?|hmac|session|session ?id|sid)$/;
const PASSWORD = /(?:^| )(?:pass|pwd)$/;
const POSSIBLE = /(?:^| )(?:key|code)$/;
const BOOKMARK = /(?:page|next|prev|previous|continuation|pagination|sync|cursor|idempotency|public) (?:token|key)$/;

const wordsOf = (name: string) =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim();

/** Whether it is unlikely to occur in other text by chance, as `undefined`, `changeme` and a number would. */
export const isDistinctive = (value: string): boolean =>
  /^\S{8,}$/.test(value) && /[a-z]/i.test(value) && (/\d|[a-z][-_][a-z]/i.test(value) || value.length >= 16);

/** Whether a part of it is no word and no number, unlike those of `late-morning` and `spring-2024`. */
export const looksRandom = (value: string): boolean =>
  !/\s/.test(value) &&
  value.split(/[^a-z\d]/i).some((part) => part.length >= (/\d/.test(part) && /\D/.test(part) ? 6 : 16));

export function isCredential(name: string, value: string, place: Place): boolean {
  const words = wordsOf(name);
  if (value === '' || BOOKMARK.test(words)) return false;
  if (CERTAIN.test(words)) return true;
  if (PASSWORD.test(words)) {
    if (place === 'variable' || place === 'response') return name !== 'PWD' && isDistinctive(value);
    return place !== 'request' || value.length >= 6;
  }
  if (LIKELY.test(words)) {
    if (place === 'variable') return !words.endsWith('session') && isDistinctive(value);
    if (place === 'header' && !words.endsWith('session')) return true;
    return looksRandom(value) && (place !== 'response' || isDistinctive(value));
  }
  if (!POSSIBLE.test(words) || place === 'request' || place === 'response') return false;
  if (place === 'header' && looksRandom(value)) return true;
  if (place === 'query' && words === 'code') return value.length >= 12 && looksRandom(value);
  return /^[\w.~+=%-]{16,}$/.test(value) && /\d/.test(value) && (place !== 'query' || !words.includes(' '));
}

/** The credentials in a variable. Of a webhook's address, those are the random parts. */
export function credentialsIn(name: string, value: string): string[] {
  if (/(?:^| )(?:web ?)?hooks?(?: |$)|(?:^| )dsn$/.test(wordsOf(name)) && value.includes('/'))
    return value
      .replace(/^\w+:\/\/([^/@]*@)?[^/]*/, '$1')
      .split(/[/?&=:@]/)
      .filter(looksRandom);
  return isCredential(name, value, 'variable') ? [value] : [];
}
