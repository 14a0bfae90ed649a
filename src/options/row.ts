// The columns of table.ts. What is marked internal is left out of the published types, which so need no valibot.
import type { GenericSchema } from 'valibot';

/** Where an option can be set. `flag` is a flag of the main command. */
export type Place = 'flag' | 'constructor' | 'variable' | 'config' | 'personal';

/** `accept` stands for `reject` and `review` too, and `facts list` for `facts delete`. */
export type CommandName =
  | 'init'
  | 'accept'
  | 'prune'
  | 'serve'
  | 'merge'
  | 'upgrade'
  | 'doctor'
  | 'worker'
  | `facts ${'verify' | 'update' | 'list'}`;

/** Where and when an option counts. */
export interface Use {
  /** Its part of the help. src/commands/help.ts has their headings. */
  group: 'daily' | 'selection' | 'tests' | 'logs' | 'reports' | 'project' | 'machines';
  /** The step of a run in which it acts. Workers are sent the options of `test`. */
  moment: 'start' | 'test' | 'verdict' | 'report';
  places: readonly Place[];
  /** The other commands that take its flag. */
  commands: readonly CommandName[];
  /** It cannot change a log, so `--changed`, shards and queues do not compare it. */
  isBesideLogs?: boolean;
  /** The suggested command for a rerun leaves it out. */
  isOneOff?: boolean;
  isPattern?: boolean;
  /** Its entries may be files whose contents bear on the logs. */
  namesFiles?: boolean;
  /** The flag's one-letter form. */
  short?: string;
  /** For a default that depends on the machine or is too long to show. */
  defaultText?: string;
}

export interface Option<Written = unknown, Value = unknown, At = Place, When = Use['moment']> extends Omit<
  Use,
  'places' | 'moment'
> {
  /** @internal */
  schema: GenericSchema<Written, Value>;
  /** Never set: it carries the type in which a user writes the option. */
  written?: [Written];
  places: readonly At[];
  moment: When;
  /** Gives a new value each time, because callers change lists in place. */
  default: () => Value;
  help: string;
}

export interface Setting<Written = unknown> {
  /** @internal */
  schema: GenericSchema<Written, unknown>;
  written?: [Written];
  /** `discovery`: if it is written as a literal, it is known before the test's file is imported. */
  moment: 'discovery' | 'call';
}

/** @internal */
export function option<const Own extends Use, Written, Value>(
  use: Own,
  schema: GenericSchema<Written, Value>,
  byDefault: NoInfer<Value | (() => Value)>,
  help: string,
): Option<Written, Value, Own['places'][number], Own['moment']> {
  const make = typeof byDefault === 'function' ? (byDefault as () => Value) : () => structuredClone(byDefault);
  return { ...use, schema, default: make, help };
}

/** @internal */
export function setting<Written>(
  schema: GenericSchema<Written, unknown>,
  moment: Setting['moment'] = 'call',
): Setting<Written> {
  return { schema, moment };
}
