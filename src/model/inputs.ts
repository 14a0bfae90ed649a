// What a test has read, as `--changed` and watch mode record it.

/** Something outside a test that its log may depend on. Paths are absolute. */
type Input =
  | [kind: 'import' | 'require', specifier: string, importer: string]
  /** A file's content, its status, a folder's names, or those of a folder and all below it. */
  | [kind: 'read' | 'stat' | 'list' | 'tree', path: string]
  /** No input, but it tells the test's own changes from the user's. */
  | [kind: 'write', path: string]
  | [kind: 'variable', name: string]
  | [kind: 'variable-names']
  /** It used a process, a socket or native code, which may have read anything. */
  | [kind: 'anything'];

/** An input as one string, so that equal ones are equal keys. No path or name holds the separator. */
export const keyOf = (...input: Input): string => input.join('\0');

export const inputOf = (key: string): Input => key.split('\0') as Input;

/** The key of a test that may have read anything. */
export const ANYTHING = keyOf('anything');

/** The files and folders that a test with these inputs wrote. */
export const pathsWrittenIn = (keys: string[]): string[] =>
  keys.flatMap((key) => (key.startsWith('write') ? (inputOf(key)[1] ?? []) : []));
