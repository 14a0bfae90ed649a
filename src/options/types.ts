// The types that follow from table.ts. Applications import this file, so it must not load the table.
import type { OPTIONS, SETTINGS } from './table.js';

type Table = typeof OPTIONS;
type Written<Rows extends Record<keyof Rows, { written?: [unknown] }>> = {
  [Key in keyof Rows]: NonNullable<Rows[Key]['written']>[0];
};
type KeyAt<Place> = { [Key in OptionKey]: Place extends Table[Key]['places'][number] ? Key : never }[OptionKey];

export type OptionKey = keyof Table;
export type WorkerKey = { [Key in OptionKey]: Table[Key]['moment'] extends 'test' ? Key : never }[OptionKey];

/** Every option, checked and with its default filled in. docs/reference/options.md says what each does. */
export type Options = { [Key in OptionKey]: ReturnType<Table[Key]['default']> };

/** With the shorter ways to write an option: one item for a list, some of an object's keys. */
export type WrittenOptions = Written<Table>;

/** What a config file exports. */
export type Config = Partial<Pick<WrittenOptions, KeyAt<'config'>>>;

/** What `new UnitTests()` takes. Functions cannot reach a worker, so they belong in the config file. */
export type UnitTestsOptions = Partial<Pick<WrittenOptions, KeyAt<'constructor'>>>;

/** The second argument of `registerUnittest`. All are in force from the call of the test on. */
export interface TestSettings<Args extends readonly unknown[] = readonly unknown[]> extends Partial<
  Written<typeof SETTINGS>
> {
  /** Passed to the function under test, after the kwargs. */
  args?: Args;
}

/** Gives a config file's default export its type. */
export function defineConfig(config: Config): Config {
  return config;
}
