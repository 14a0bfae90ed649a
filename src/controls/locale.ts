// Makes the locale the default where `LANG` could not: on Windows, and for a tag that `LANG` has no form for.
import type { Control } from './control.js';
import { intercept } from './intercept.js';

/** Methods that take a locale, and at which position. */
const METHODS = {
  'BigInt.prototype.toLocaleString': 0,
  'Date.prototype.toLocaleDateString': 0,
  'Date.prototype.toLocaleString': 0,
  'Date.prototype.toLocaleTimeString': 0,
  'Number.prototype.toLocaleString': 0,
  'String.prototype.localeCompare': 1,
  'String.prototype.toLocaleLowerCase': 0,
  'String.prototype.toLocaleUpperCase': 0,
};

function pinLocale(locale: string): void {
  const isPlain = /^[a-z]{2,3}(?:-[A-Z]{2})?$/.test(locale);
  if (locale === 'system' || (isPlain && process.platform !== 'win32')) return;

  const fill = (args: unknown[], position = 0) => {
    if (args[position] === undefined || (args[position] as unknown[]).length === 0) args[position] = locale;
    return args;
  };
  for (const [path, position] of Object.entries(METHODS))
    intercept(globalThis, path, (_, args) => fill(args, position));
  for (const name of Object.getOwnPropertyNames(Intl)) {
    const original = Reflect.get(Intl, name) as CallableFunction;
    if (!('supportedLocalesOf' in original)) continue;
    const pinned = new Proxy(original, {
      apply: (target, self, args) => Reflect.apply(target, self, fill(args)) as unknown,
      construct: (target, args, newTarget) => Reflect.construct(target, fill(args), newTarget) as object,
    });
    Reflect.set(Intl, name, pinned);
  }
}

export const locale: Control = { prepare: (settings) => pinLocale(settings.locale) };
