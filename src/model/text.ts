export const numeral = (count: number): string => count.toLocaleString('en-US');

/** Such as `1 log` and `1200 logs`. */
export function countOf(count: number, noun: string, digits = String(count)): string {
  return `${digits} ${noun}${count === 1 ? '' : 's'}`;
}

/** Such as `1,200 bytes`. */
export const groupedCountOf = (count: number, noun: string): string => countOf(count, noun, numeral(count));

export function quoteForRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}
