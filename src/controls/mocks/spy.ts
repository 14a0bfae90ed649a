// `spy(object, key, fake)`.
import { promisify, types } from 'node:util';
import { originOf } from '../../loader/origins.js';
import { moduleOf, replaceExport } from '../../loader/replace-export.js';
import type { Undo, WorkerTest } from '../control.js';
import { saveProperty } from '../intercept.js';
import { logCall, logging, type Callable } from './log-calls.js';
import { asRunner, builtinKeyOf, forTestOnly, isPlatform } from './passing-by.js';
import type { Reach } from './reach.js';

/** The function behind each spy, so that a second spy on it takes the place of the first. */
const reals = new WeakMap<Callable, Callable>();

function descriptorOf(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  if (!object) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? descriptorOf(Reflect.getPrototypeOf(object), key);
}

/** `Mailer.send` for a member of a class, and otherwise just `send`. */
function labelOf(object: object, key: PropertyKey): string {
  const type = (typeof object === 'function' ? object : descriptorOf(object, 'constructor')?.value) as unknown;
  const isClass = typeof type === 'function' && /^[A-Z]/.test(type.name) && type.name !== 'Object';
  return isClass ? `${type.name}.${String(key)}` : String(key);
}

function replaceMember(object: object, key: PropertyKey, field: PropertyDescriptor): Undo {
  const own = Object.getOwnPropertyDescriptor(object, key);
  const undo = saveProperty(object, key);
  const added = { configurable: true, ...('value' in field && { writable: true }) };
  const isDefined = Reflect.defineProperty(object, key, own?.configurable === false ? field : { ...added, ...field });
  if (isDefined && (field.get || Reflect.get(object, key) === field.value)) return undo;
  undo();
  throw new TypeError(
    `spy cannot replace '${String(key)}': the object is frozen, read-only or a proxy. Spy on its prototype, or replace its module with mockModule.`,
  );
}

function spyFor(test: WorkerTest, label: string, present: Callable, fake: Callable | undefined, isShared: boolean) {
  const real = reals.get(present) ?? present;
  const standIn = logging(label, fake ?? real);
  const promised: unknown = Reflect.get(standIn, promisify.custom);
  if (typeof promised === 'function')
    Object.defineProperty(standIn, promisify.custom, { value: logging(label, promised as Callable) });
  const spy = forTestOnly(test, real, standIn, isShared);
  reals.set(spy, real);
  return spy;
}

function spyOnGetter(
  test: WorkerTest,
  object: object,
  key: PropertyKey,
  field: PropertyDescriptor,
  fake?: Callable,
): void {
  const { get: real, set } = field as { get: Callable; set?: Callable };
  const label = `get ${labelOf(object, key)}`;
  function read(this: unknown): unknown {
    return logCall(label, undefined, () => (fake ?? real).call(this));
  }
  test.undos.push(replaceMember(object, key, { get: forTestOnly(test, real, read, isPlatform(object)), set }));
}

export function spyOn(test: WorkerTest, reach: Reach, given: unknown, key: unknown, fake: unknown): void {
  if (Object(given) !== given || (typeof key !== 'string' && typeof key !== 'symbol'))
    throw new TypeError(
      "spy needs an object and the name of its method, or just a name: spy(db, 'query'), spy('onSave').",
    );
  if (fake !== undefined && typeof fake !== 'function')
    throw new TypeError(`The fake for '${String(key)}' must be a function, such as () => value.`);
  const { loader } = test;
  const mock = [...(loader.standIns?.values() ?? [])].find(
    ({ namespace, exports }) => given === namespace || given === exports,
  );
  const module = mock ?? moduleOf(loader.modules, given as object);
  const isNamespace = Reflect.get(given as object, Symbol.toStringTag) === 'Module';
  const isUnwrapped = module && (mock !== undefined || module.target.kind === 'node');
  const object = (isUnwrapped ? module.exports : given) as object;

  const field = descriptorOf(object, key);
  // A getter of a prototype has no instance to read from.
  const present: unknown = field?.get && Object.hasOwn(object, 'constructor') ? undefined : Reflect.get(object, key);
  if (typeof present !== 'function') {
    if (field?.get && !isNamespace) return spyOnGetter(test, object, key, field, fake as Callable | undefined);
    const fault = key in object ? 'is no function or getter' : 'does not exist on the object';
    throw new TypeError(`spy cannot watch '${String(key)}', which ${fault}.`);
  }

  const builtin = builtinKeyOf(object);
  const label = builtin ? String(key) : labelOf(object, key);
  const spy = spyFor(test, label, present as Callable, fake as Callable | undefined, isPlatform(object));
  const isExport = module && !isUnwrapped && typeof key === 'string' && !types.isModuleNamespaceObject(object);
  if (isExport) asRunner(() => loader.runSkipped());
  test.undos.push(
    isExport ? replaceExport(loader.modules, module, key, spy) : replaceMember(object, key, { value: spy }),
  );
  if (builtin) reach.syncBuiltins();
  if (typeof key !== 'string') return;

  const what = `spy on '${key}'`;
  if (builtin) reach.checkImporters(what, builtin, { names: [key] });
  reach.checkHolders(what, new Map([[present, key]]));
  if (!isExport) return reach.checkTakers(what, object, key);
  const origin = originOf(module, key);
  reach.checkImporters(what, module.target.key, { names: [key] });
  if (typeof origin === 'object' && origin.module !== module)
    reach.checkImporters(what, origin.module.target.key, { names: [origin.name] });
  reach.checkInside(what, module, key);
  reach.watchChildren();
}
