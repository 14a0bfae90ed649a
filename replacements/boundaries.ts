/** Counts as part of a word in every boundary below, so that a second pass finds nothing that the first left. */
export const PLACEHOLDER = String.raw`<[A-Z_]{4,24}(?:_\d{1,9})?>`;
export const notAfter = (characters: string) => `(?<![${characters}]|${PLACEHOLDER})`;
export const notBefore = (characters: string) => `(?![${characters}]|${PLACEHOLDER})`;
export const word = (pattern: string) => notAfter('0-9A-Za-z') + pattern + notBefore('0-9A-Za-z');
