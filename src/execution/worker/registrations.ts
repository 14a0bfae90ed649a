// Matches the calls of `registerUnittest` in a running file with the test that discovery found, and calls it.
import type { Method } from '../../controls/intercept.js';
import type { Namespace } from '../../loader/namespace.js';
import type { Locator } from '../../model/test.js';
import { UserError } from '../../model/user-error.js';

type Owner = Record<string | symbol, Method | undefined>;

export interface Registration {
  options: unknown;
  settings: unknown;
  fn: Method;
  /** For a decorated method. `owner` is the class, once it is known. */
  method?: { name: string | symbol; isStatic: boolean; owner?: unknown };
}

/** Tells the function form, a standard decorator and an experimental one apart by their arguments. */
export function toRegistration(options: unknown, settings: unknown, applied: unknown[]): Registration {
  const [first, second, third] = applied;
  if (applied.length >= 3) {
    const isStatic = typeof first === 'function';
    const method = { name: second as string, isStatic, owner: isStatic ? first : (first as object).constructor };
    return { options, settings, fn: (third as PropertyDescriptor | undefined)?.value as Method, method };
  }
  if (typeof second !== 'object' || second === null) return { options, settings, fn: first as Method };
  const context = second as ClassMethodDecoratorContext;
  const method: Registration['method'] = { name: context.name, isStatic: context.static };
  if (context.static) {
    context.addInitializer(function () {
      method.owner ??= this;
    });
  }
  return { options, settings, fn: first as Method, method };
}

/** The one that discovery found, among those that its file made while it was imported. */
export function findRegistration(locator: Locator, file: string, made: Registration[]): Registration {
  const alike = made.filter(({ method }) =>
    locator.form === 'function' ? !method : method?.name === locator.method && method.isStatic === locator.isStatic,
  );
  const found = alike[locator.index];
  if (!found || (locator.form === 'function' && alike.length !== locator.total)) {
    throw new UserError(
      `Importing ${file} did not make the registrations that its source shows. Call the registerUnittest of ` +
        'difflogtest at the top level, once for each test. If the file was edited just now, run again.',
    );
  }
  if (typeof found.fn !== 'function')
    throw new UserError(`registerUnittest needs a function, and got ${typeof found.fn}.`);
  return found;
}

/** Calls the test. A method is looked up on its object, so that decorators around ours apply. */
export function callRegistration(
  { fn, method }: Registration,
  locator: Locator,
  exports: Namespace,
  args: unknown[],
): unknown {
  if (!method || locator.form === 'function') return fn(...args);
  const { classExport = '' } = locator;
  const commonJs = exports.default as Namespace | undefined;
  const exported = classExport === 'module.exports' ? commonJs : (exports[classExport] ?? commonJs?.[classExport]);
  const self = (method.isStatic ? method.owner : new ((exported ?? method.owner) as new () => object)()) as Owner;
  return (self[method.name] ?? fn).apply(self, args);
}

/** Takes the first argument of `registerUnittest` apart. Its kwargs, if it has any, go before the other arguments. */
export function argumentsOf({ options = {} }: Registration, args: readonly unknown[] = []) {
  if (typeof options !== 'object' || options === null) {
    throw new UserError('The first argument of registerUnittest must be an object: registerUnittest({ logger })(fn).');
  }
  const { logger, ...kwargs } = options as { logger?: unknown };
  return { logger, args: Object.keys(kwargs).length > 0 ? [kwargs, ...args] : [...args] };
}
