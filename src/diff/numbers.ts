// Reads the numbers in a line of a log, for comparing them within a tolerance.

const { raw } = String;

const WORD = raw`[\p{L}\p{N}_]`;
/** Not the rest of a word, a version, an address, a date or a time: `v1.2`, `a-1.2`, `a@1.2`, `HTTP/1.1`, `14:30:22.5`. */
const START = raw`(?<!${WORD}[+-]?|@[\^~]?|(?<!\.)\.|\p{L}\/|(?<!${WORD})\d\d?:|\d:\d\d:)`;
const DIGITS = raw`(?:(?:0|[1-9]\d*)(?:\.\d+)?|(?<=[\s(=+-])\.\d+)(?:[eE][+-]?\d+)?`;
const UNIT = '(?:[nuµμm]?s|min|h|[kKMGT]i?B|[kMG]?Hz|[kcm]?m|[km]?g|px|pt|r?em|deg|x)';
const END = raw`(?=${UNIT}?(?![.-]?${WORD}|:\d))`;
/** Not `1.001,50`, whose point parts the thousands. */
const NOT_GROUPED = raw`(?![+-]?[1-9]\d{0,2}\.\d{3},\d{1,2}(?![\d.]))`;
const NUMBER = new RegExp(`${START}${NOT_GROUPED}([+-]?${DIGITS})${END}`, 'u');

/** Text at the even indexes, and the numbers between at the odd ones. */
export function splitAtNumbers(line: string): string[] {
  return line.split(NUMBER);
}

/** Goes by how it is written: `1.0` and `1e-7` are decimals, and `1e+21` is not. */
export function isDecimal(number: string): boolean {
  return /\.|e-/i.test(number);
}

const significantDigitsOf = (number: string) => /[1-9](?:\d*[1-9])?/.exec(number.replace(/e.*|\./gi, ''))?.[0];

/** Whether two texts are one value written in two ways, as `12.50` and `12.5` are. No rounding error does that. */
export function isRespelled(a: string, b: string): boolean {
  if (a === b || +a !== +b || significantDigitsOf(a) !== significantDigitsOf(b)) return false;
  // An error too small to be printed still decides the sign of a zero.
  return +a !== 0 || a.replace(/^[+-]/, '') !== b.replace(/^[+-]/, '');
}
