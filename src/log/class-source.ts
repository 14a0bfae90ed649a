import { functionSource, getPrototypeOf } from './intrinsics.js';
import { type Ancestor, ancestorsOf, read } from './shape.js';

const NATIVE_CODE = /\{\s*\[native code\]\s*\}$/;

/** The code of the class that a prototype belongs to. Empty if it has none. */
export function sourceOf({ prototype, name }: Ancestor): string {
  const type = name === undefined ? undefined : read(prototype, 'constructor');
  return typeof type === 'function' ? functionSource(type) : '';
}

let nodeSources: string[] | undefined;
/** By text, since each test evaluates its classes anew. */
const answers = new Map<string, boolean>();

/** `process.binding` is the only list of Node's own code that does not need a debugger. */
function readNodeSources(): string[] {
  const natives = (process as unknown as { binding(name: string): object }).binding('natives');
  return Object.values(natives).filter((source) => typeof source === 'string');
}

/** Whether a class is the engine's, an addon's or Node's. Their insides differ from version to version. */
export function isPlatforms(ancestor: Ancestor): boolean {
  const source = sourceOf(ancestor);
  if (source === '') return false;
  let answer = answers.get(source);
  if (answer === undefined) {
    answer = NATIVE_CODE.test(source) || (nodeSources ??= readNodeSources()).some((text) => text.includes(source));
    answers.set(source, answer);
  }
  return answer;
}

const chains = new WeakMap<object, Ancestor[]>();

/** happy-dom's events lack the tag by which events are known, and would show the time at which they were made. */
function withEventTag(ancestor: Ancestor): Ancestor {
  const { name = '', prototype, tag = name } = ancestor;
  return /^(?:Custom)?Event$/.test(name) && 'composedPath' in prototype ? { ...ancestor, tag } : ancestor;
}

/** `ancestorsOf`, worked out once for each class. */
export function chainOf(value: object): Ancestor[] {
  const prototype = getPrototypeOf(value) as object | null;
  if (prototype === null) return [];
  const chain = chains.get(prototype) ?? ancestorsOf(value).map(withEventTag);
  chains.set(prototype, chain);
  return chain;
}

/** Remembers what `decide` says of a prototype chain, so that an instance costs one look-up. */
export function perClass<Answer>(decide: (chain: Ancestor[]) => Answer): (chain: Ancestor[]) => Answer | undefined {
  const known = new WeakMap<object, Answer>();
  return (chain) => {
    const prototype = chain[0]?.prototype;
    if (!prototype) return undefined;
    if (!known.has(prototype)) known.set(prototype, decide(chain));
    return known.get(prototype);
  };
}
