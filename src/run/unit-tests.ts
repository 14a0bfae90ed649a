import { isDeepStrictEqual } from 'node:util';
import type { UnitTestsOptions, WrittenOptions } from '../options/types.js';
import { LogReplacement } from '../log/log-replacement.js';
import type * as Table from '../options/options.program.js';
import { brand } from '../model/brand.js';
import type { Report } from '../model/report.js';
import { loadBundle } from '../runtime/own-bundle.js';
import { UserError } from '../model/user-error.js';

/** Gives the class the types of the properties that its constructor makes from the option table. */
const OptionProperties = class {} as new () => Pick<WrittenOptions, keyof UnitTestsOptions>;

/** Runs a project's tests as the command does. Every option is also a property, which can be set until `run()`. */
export class UnitTests extends OptionProperties {
  /** For each option, whether it is still the default, which gives way to variables and config files. */
  readonly #isUntouched = new Map<string, () => boolean>();

  static {
    brand(this, 'UnitTests');
  }

  constructor(options: UnitTestsOptions = {}) {
    super();
    if (Object.prototype.toString.call(options) !== '[object Object]') {
      throw new UserError('new UnitTests() takes an object of options.');
    }
    const { keysFor, rowOf } = loadBundle<typeof Table>('options');
    for (const key of keysFor('constructor')) {
      // That bundle has a LogReplacement class of its own.
      const byDefault = key === 'logReplacements' ? () => LogReplacement.createDefaults() : rowOf(key).default;
      const original = byDefault();
      let value: unknown = byDefault();
      let assigned = false;
      this.#isUntouched.set(key, () => !assigned && isDeepStrictEqual(value, original));
      Object.defineProperty(this, key, {
        enumerable: true,
        get: () => value,
        set(next: unknown) {
          assigned = next !== undefined;
          value = assigned ? next : byDefault();
        },
      });
    }
    Object.assign(this, options);
    if (isDeepStrictEqual(options.logReplacements, [])) Object.assign(this, { logReplacements: undefined });
  }

  /** Prints like the command and resolves to its JSON report. Rejects where the command would exit 2. */
  async run(): Promise<Report> {
    const chosen = Object.entries(this).filter(([key]) => !this.#isUntouched.get(key)?.());
    const { runWithOptions } = loadBundle<{ runWithOptions: (options: unknown) => Promise<Report> }>('run');
    return runWithOptions(Object.fromEntries(chosen));
  }
}
