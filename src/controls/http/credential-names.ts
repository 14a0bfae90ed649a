// Tells a credential by its name, and where that is not enough, by its value.

export type Place = 'header' | 'query' | 'request' | 'response' | 'variable';

const CERTAIN =
  /(?:password|passwd|passphrase|secret|apikey|authorization|credentials?|(?:^| )(?:jwt|otp|appid|cvc|cvv)|(?:api|access|secret|private|subscription|auth|license|app|application|functions|signing) key(?: id)?|(?:access|refresh|id|auth|api|bearer|session|security|private|csrf|xsrf|oauth|bot) ?token|client assertion|code verifier|(?:amz|goog|oauth) signature)$/;
/** These name plain data as often: a word of a language model, a currency, a function's signature. */
const LIKELY = /(?:^| )(?:token|auth|pass|pwd|sig|signature|session|session ?id|sid)$/;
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

export function isCredential(name: string, value: string, place: Place): boolean {
  const words = wordsOf(name);
  if (value === '' || BOOKMARK.test(words)) return false;
  if (CERTAIN.test(words)) return true;
  if (LIKELY.test(words)) {
    if (place === 'variable') return words !== 'pwd' && !words.endsWith('session') && isDistinctive(value);
    return place === 'response' ? isDistinctive(value) : place !== 'request' || value.length >= 6;
  }
  if (!POSSIBLE.test(words) || place === 'request' || place === 'response') return false;
  return /^[\w.~+=%-]{16,}$/.test(value) && /\d/.test(value) && (place !== 'query' || !words.includes(' '));
}
