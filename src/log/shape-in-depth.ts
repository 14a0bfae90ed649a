// What an object shows in a format that prints in depth: its plain shape, with what that leaves out or should not have.
import { types } from 'node:util';
import { chainOf, isPlatforms, perClass, sourceOf } from './class-source.js';
import { gotResponseShape } from './client-shapes.js';
import { iteratorContents } from './contents.js';
import * as saved from './intrinsics.js';
import { isLimitError } from './limit.js';
import { DOM_READERS } from './markup.js';
import { NODE_READERS } from './node-shapes.js';
import { PACKAGE_READERS, tidied } from './package-shapes.js';
import { printName } from './primitives.js';
import { hasMinifiedFields, privateFieldsOf } from './private-fields.js';
import { classShape, commonShape, instanceHead, UNREADABLE } from './shape-of.js';
import { type Ancestor, ownKeys, read, type Shape, Thrown, type Unseen } from './shape.js';
import { WEB_CONTENTS } from './web-shapes.js';

const READERS = [...DOM_READERS, ...NODE_READERS, ...PACKAGE_READERS];
/** These have a `toJSON` that says less than their printed form. Naming them saves a search of Node's code. */
const PRINTED_BETTER = /^(?:Date|Buffer|URL|AxiosError)$/;
/** All that these hold is functions, or nothing. */
const STATELESS = /^(?:Object|EventEmitter|EventTarget|Timeout|Immediate)$/;
const ITERATOR_TAG = /(?:Iterator|Generator|Iterator Helper)$/;

const traitsOf = perClass((chain) => ({
  readers: chain.flatMap(({ name }) => READERS.filter(([className]) => className === name)),
  contents: chain.map(({ tag }) => WEB_CONTENTS.get(tag)).find(Boolean),
}));

const hiddenIn = (head: string, remedy = 'Log its state, or add a serializer.'): Unseen => ({
  what: `the state of ${head === '' ? 'an object' : `an instance of ${head}`}`,
  remedy,
});

function hasOwnToJson(value: object, chain: Ancestor[]): boolean {
  if (!('toJSON' in value) || typeof read(value, 'toJSON') !== 'function') return false;
  // A plain object of another realm is data, like one of this realm.
  if (saved.hasOwn(value, 'toJSON')) return chain.length > 1;
  const owner = chain.find(({ prototype }) => saved.hasOwn(prototype, 'toJSON'));
  return owner !== undefined && !PRINTED_BETTER.test(owner.name ?? '') && !isPlatforms(owner);
}

/** Undefined if `toJSON` gives the object itself. If it throws, the insides stay out: it may be there to hide a secret. */
function jsonShape(value: object, chain: Ancestor[]): Shape | undefined {
  // Mongoose calls the class of every document `model`.
  const model = chain[0]?.name === 'model' && read(read(value, 'constructor') as object, 'modelName');
  const head = typeof model === 'string' ? printName(model) : instanceHead(chain);
  let json: unknown;
  try {
    json = (value as { toJSON(key: string): unknown }).toJSON('');
  } catch (error) {
    const unseen = hiddenIn(head, 'Mend its toJSON, which throws, or add a serializer.');
    return { head, argument: { value: new Thrown(error) }, keys: [], complete: true, unseen };
  }
  if (json === value) return undefined;
  const inner = typeof json === 'object' && json !== null ? shapeInDepth(json) : undefined;
  if (inner?.head !== '') return { head, argument: { value: json }, keys: [], complete: true };
  const shape = { ...inner, head, source: json as object };
  if (!types.isNativeError(value)) return shape;
  const isNews = (key: string | symbol) =>
    key !== 'stack' && (key !== 'message' || read(shape.source, key) !== value.message);
  return { ...shape, argument: { value: value.message }, keys: inner.keys.filter(isNews), complete: true };
}

/** An iterable with fields shows those. One with none has only its items to show. */
function iterableShape(value: object, shape: Shape): Shape | undefined {
  if (!(Symbol.iterator in value || Symbol.asyncIterator in value)) return undefined;
  if (shape.list || shape.pairs || shape.members?.length || shape.complete || shape.fields) return undefined;
  const tag = read(value, Symbol.toStringTag);
  if (typeof tag === 'string' && ITERATOR_TAG.test(tag)) {
    return { head: tag.replaceAll(' ', ''), keys: [], later: iteratorContents(value) };
  }
  const showsState = ([name, held]: [string, unknown]) => name !== 'prototype' || ownKeys(held as object).length > 0;
  if (types.isSet(value) || shape.slots?.some(showsState)) return undefined;
  if (shape.keys.some((key) => typeof read(value, key) !== 'function')) return undefined;
  return { head: shape.head || 'Iterable', keys: [], later: iteratorContents(value) };
}

/** For an instance that shows nothing: whether it has somewhere to keep state. */
function hidesState(value: object, chain: Ancestor[]): boolean {
  if (chain.some(({ name }) => name !== 'Object' && STATELESS.test(name ?? '')) && isPlatforms(chain[0] as Ancestor)) {
    return false;
  }
  const isHidden = (key: string | symbol) => !saved.isEnumerable(value, key) && typeof read(value, key) !== 'function';
  if (Reflect.ownKeys(value).some(isHidden) || hasMinifiedFields(value, chain)) return true;
  return chain.some(
    (ancestor) =>
      !STATELESS.test(ancestor.name ?? '') && (/\.[gs]et\(this\b/.test(sourceOf(ancestor)) || isPlatforms(ancestor)),
  );
}

function withFields(value: object, chain: Ancestor[], shape: Shape): Shape {
  const fields = privateFieldsOf(value, chain);
  if (fields === 'unreadable') return { ...shape, unseen: hiddenIn(shape.head) };
  return fields ? { ...shape, fields } : shape;
}

function instanceInDepth(value: object): Shape {
  const chain = chainOf(value);
  const traits = traitsOf(chain);
  const reader = traits?.readers.find(([, member]) => member in value);
  const readShape = () => ({ head: instanceHead(chain), keys: [], ...reader?.[2](value, chain) });
  if (reader && !NODE_READERS.includes(reader)) return readShape();
  const json = hasOwnToJson(value, chain) && jsonShape(value, chain);
  if (json) return json;
  if (reader) return withFields(value, chain, readShape());
  const shape = withFields(value, chain, tidied(value, classShape(value, chain)));
  if (traits?.contents) {
    // Some versions of Node give a stream its constructor as a key.
    const keys = shape.keys.filter((key) => typeof key === 'string' && key !== 'constructor');
    return { ...shape, keys, ...traits.contents(value, shape) };
  }
  const iterable = iterableShape(value, shape);
  if (iterable) return iterable;
  return shape.opaque && !shape.fields && hidesState(value, chain) ? { ...shape, unseen: hiddenIn(shape.head) } : shape;
}

export function shapeInDepth(value: object): Shape {
  try {
    const shape = commonShape(value);
    if (!shape) return gotResponseShape(value) ?? instanceInDepth(value);
    if (shape.head !== '' || shape.list) return shape;
    return (typeof shape.keys.at(-1) === 'symbol' && iterableShape(value, shape)) || tidied(value, shape);
  } catch (error) {
    if (isLimitError(error)) throw error;
    return {
      ...UNREADABLE,
      unseen: { what: 'an object that throws when it is read', remedy: 'Leave it out, or add a serializer.' },
    };
  }
}
