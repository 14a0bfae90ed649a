import { secrets } from '../../replacements/secrets.js';

let detectors: { name: string; regExp: RegExp }[] | undefined;

/** Says where a log seems to hold a credential, and never what it is. */
export function credentialWarning(id: string, log: string): string | undefined {
  detectors ??= secrets().map(({ name, pattern }) => ({ name, regExp: new RegExp(pattern) }));
  const places = detectors.flatMap(({ name, regExp }) => {
    const at = log.search(regExp);
    return at < 0 ? [] : `line ${log.slice(0, at).split('\n').length}: ${name}`;
  });
  if (places.length === 0) return undefined;
  return (
    `The log of ${id} seems to hold a credential (${places.join(', ')}). ` +
    "Before you commit it, stop logging that value, or mask it with extraReplacements: ['secrets']."
  );
}
