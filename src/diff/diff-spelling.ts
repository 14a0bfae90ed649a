// Spells out the characters that a reader of a diff could not see, or could not tell from the ones they replace.
import { wordsOf } from './diff.js';

/** What a terminal would act on, or what reorders the text around it. */
const UNSAFE = /(?!\t)[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;
const INVISIBLE = /(?! )[\p{Cc}\p{Cs}\p{Cf}\p{Z}\p{Default_Ignorable_Code_Point}\u2800]/gu;

/** Cyrillic and Greek letters and typographic signs, by the ASCII character that they pass for. */
const LOOK_ALIKES: Record<string, string> = {
  ...{ a: 'аα', c: 'сϲ', d: 'ԁ', e: 'е', g: 'ɡ', h: 'һ', i: 'іι', j: 'ј', k: 'кκ', o: 'оο', p: 'рρ', q: 'ԛ' },
  ...{ s: 'ѕ', u: 'υ', v: 'ν', w: 'ԝ', x: 'хχ×', y: 'у', A: 'АΑ', B: 'ВΒ', C: 'С', E: 'ЕΕ', H: 'НΗ', I: 'ІΙ' },
  ...{ J: 'Ј', K: 'КΚ', M: 'МΜ', N: 'Ν', O: 'ОΟ', P: 'РΡ', S: 'Ѕ', T: 'ТΤ', X: 'ХΧ', Y: 'УΥ', Z: 'Ζ' },
  ...{ '-': '‐‒–—―−', "'": '‘’‛′ʼ', '"': '“”‟', ',': '‚', '/': '⁄∕', ':': '∶꞉', '*': '∗', '|': '∣│', '~': '∼' },
};
const ASCII_OF = new Map(
  Object.entries(LOOK_ALIKES).flatMap(([ascii, alikes]) => Array.from(alikes, (alike) => [alike, ascii])),
);
const NOT_ASCII = /\P{ASCII}/gu;

function spell(character: string): string {
  if (character === '\t') return '⟨tab⟩';
  if (character === ' ') return '⟨space⟩';
  return `⟨U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}⟩`;
}

/** Equal for texts that look the same. */
export function appearanceOf(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\s+/g, ' ')
    .replace(INVISIBLE, '')
    .replace(NOT_ASCII, (character) => ASCII_OF.get(character) ?? character);
}

/** For text that did not change. */
export function spellUnsafe(text: string): string {
  return text.replace(UNSAFE, spell);
}

/** For text that changed. `replaced` is all that changed on the other side. */
export function spellChange(text: string, replaced: string[], endsLine: boolean): string {
  const twins = new Map(replaced.flatMap(wordsOf).map((word) => [appearanceOf(word), word]));
  const words = wordsOf(text).map((word) => {
    const twin = twins.get(appearanceOf(word));
    if (twin === undefined || twin === word) return word;
    const differing = word.replace(NOT_ASCII, (character) => (twin.includes(character) ? character : spell(character)));
    return differing === word && word.length === twin.length ? word.replace(NOT_ASCII, spell) : differing;
  });
  const spelled = words.join('').replace(INVISIBLE, spell);
  return endsLine ? spelled.replace(/ (?= *$)/g, spell) : spelled;
}
