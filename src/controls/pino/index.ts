// Captures an application's own pino logger.
// Each copy of pino is patched once and for good, since it may stay loaded from test to test. The patches act as pino
// does for every logger but the captured one and its children.
import { UserError } from '../../model/user-error.js';
import { shared } from '../../runtime/session.js';
import type { Level } from '../../runtime/verbosity.js';
import type { Control } from '../control.js';
import { lineEntry } from './entry.js';
import { chainOf, internal, isFields, setInternals, symbolOf, variantOf, type Method, type Pino } from './internals.js';
import { takeLine } from './line.js';

let captured: Pino | undefined;
/** The call that pino is about to write, with its arguments as `hooks.logMethod` left them. */
let call: { name: string; args: unknown[] } | undefined;
/** What has been patched, or must not be. */
const patched = new WeakSet<object>();

const isPino = (value: unknown): value is Pino => isFields(value) && symbolOf(value, 'pino.serializers') !== undefined;

const isCaptured = (logger: Pino) =>
  captured !== undefined && (logger === captured || Object.prototype.isPrototypeOf.call(captured, logger));

function levelOf(name: string | undefined, value = 30): Level {
  if (name === 'success') return name;
  return value < 30 ? 'debug' : value < 40 ? 'info' : value < 50 ? 'warning' : 'error';
}

const isWanted = (logger: Pino, name: string) =>
  shared.session?.captures(levelOf(name, logger.levels.values[name])) === true;

/** The method that pino makes for a level when that is enabled. */
function enabledMethod(logger: Pino, name: string): Method {
  const { logMethod } = internal(logger, 'hooks');
  const variant = variantOf(logger, {
    levelComp: () => true,
    hooks: {
      logMethod(given, method, level) {
        const noted: Method = function (...args) {
          const outer = call;
          call = { name, args };
          try {
            return method.apply(this, args);
          } finally {
            call = outer;
          }
        };
        if (logMethod) logMethod.call(this, given, noted, level);
        else noted.apply(this, given);
      },
    },
  });
  patched.add(variant);
  // The application's listeners must not hear of this change of level.
  Object.assign(variant, { emit: () => false, level: name });
  return Reflect.get(variant, name) as Method;
}

/** Methods choose at each call, because an application may bind one before its logger is captured. */
function patchLevelMethods(logger: Pino): void {
  for (const name of Object.keys(logger.levels.values)) {
    const own = Reflect.get(logger, name) as Method;
    if (patched.has(own)) continue;
    let enabled: Method | undefined;
    const method: Method = function (...args) {
      const chosen = isCaptured(this) && isWanted(logger, name) ? (enabled ??= enabledMethod(logger, name)) : own;
      return chosen.apply(this, args);
    };
    patched.add(method);
    Reflect.set(logger, name, method);
  }
}

function patchPrototypeOf(logger: Pino): void {
  const prototype = chainOf(logger).findLast((link) => Object.hasOwn(link, 'isLevelEnabled'));
  if (!prototype || patched.has(prototype)) return;
  patched.add(prototype);
  const [write, setLevel] = [internal(prototype, 'write'), internal(prototype, 'setLevel')];
  const isLevelEnabled = Reflect.get(prototype, 'isLevelEnabled') as Method;
  Reflect.set(prototype, 'isLevelEnabled', function (this: Pino, name: string) {
    return isCaptured(this) ? name in this.levels.values && isWanted(this, name) : isLevelEnabled.call(this, name);
  });
  setInternals(prototype, {
    setLevel(level) {
      setLevel.call(this, level);
      if (!patched.has(this)) patchLevelMethods(this);
    },
    write(object, message, value) {
      if (!isCaptured(this)) return write.call(this, object, message, value);
      const { name = this.levels.labels[value], args } = call ?? {};
      call = undefined;
      const level = levelOf(name, value);
      if (!shared.session?.captures(level)) return;
      const line = takeLine(this, (variant) => write.call(variant, object, message, value));
      if (line) shared.session.log(level, (options) => lineEntry(level, line, { object, message, args }, options));
    },
  });
}

/** Told of each package that is imported, so that pino is patched before the application makes its loggers. */
export function preparePino({ filename, exports }: { filename: string; exports: unknown }): void {
  if (!filename.endsWith('pino.js') || typeof exports !== 'function' || patched.has(exports)) return;
  if (!('stdSerializers' in exports && 'symbols' in exports)) return;
  patched.add(exports);
  patchPrototypeOf(Reflect.apply(exports, undefined, [{}, { write() {} }]) as Pino);
}

/** Sends the lines of a logger and its children to the running test's log. Returns how to undo it. */
export function capturePino(logger: Pino): () => void {
  // A package may have loaded pino and made this logger out of our sight.
  patchPrototypeOf(logger);
  patchLevelMethods(logger);
  captured = logger;
  return () => (captured = undefined);
}

export const pino: Control = {
  onPackage: preparePino,
  beforeCall(_test, { logger }) {
    if (isPino(logger)) return capturePino(logger);
    if (logger === undefined || typeof Reflect.get(Object(logger), 'rule') === 'function') return undefined;
    throw new UserError('The logger cannot be captured. Pass getLogger() or a pino logger, or leave it out.');
  },
};
