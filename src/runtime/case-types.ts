// The type of the argument that `cases` or `fixtures` gives to a test.

/** Node's `Buffer`, in a project that has Node's types. */
type Bytes = typeof globalThis extends { Buffer: { alloc(size: number): infer Made } } ? Made : Uint8Array;

/** One of the files that `fixtures` matches. A folder has only `name` and `path`. */
export interface Fixture {
  /** Its path below the fixed part of the glob, with forward slashes. */
  name: string;
  /** Absolute. */
  path: string;
  /** Decoded, with LF line ends and no byte-order mark. */
  text: string;
  bytes: Bytes;
}

type ItemOf<List> =
  List extends ReadonlyMap<unknown, infer Item> ? Item : List extends Iterable<infer Item> ? Item : List[keyof List];

/** Settings of the wide type `TestSettings` tell nothing, and add no argument. */
export type CaseArgument<Cases, Glob> = [Cases] extends [never]
  ? [Glob] extends [never]
    ? []
    : [Glob extends `${string}/` ? Pick<Fixture, 'name' | 'path'> : Fixture]
  : object extends Cases
    ? []
    : [ItemOf<Awaited<Cases extends () => infer Made ? Made : Cases>>];
