// Makes what `import` and `require` give for a mocked module, from what its factory returned.
import { createNamespace, defineExport, namesOf, type Namespace } from '../../loader/namespace.js';
import { isTypeScript, type Target } from '../../loader/resolver.js';
import { isObject } from '../../log/primitives.js';

/** Names that interop and `await` ask of any module. */
const PROBED = ['then', '__esModule', 'toJSON', 'constructor'];

const lacking = (specifier: string, name: string) =>
  new Error(
    `The factory of mockModule('${specifier}') gave no '${name}'. Add it, or keep the real exports with (original) => ({ ...original() }).`,
  );

/** Takes the place of a real export that the factory left out, and throws when it is used. */
export function tripwire(specifier: string, name: string): unknown {
  const refuse = () => {
    throw lacking(specifier, name);
  };
  return new Proxy(function () {}, { apply: refuse, construct: refuse, get: refuse });
}

/** `main` with the members of `made` on top of its own. */
const overlay = (main: object, made: Namespace) =>
  new Proxy(main as Namespace, {
    get: (_, key) => Reflect.get(Object.hasOwn(made, key) ? made : main, key) as unknown,
    has: (_, key) => Object.hasOwn(made, key) || key in main,
    defineProperty: (_, key, field) => Reflect.defineProperty(Object.hasOwn(made, key) ? made : main, key, field),
  });

/** `missing` holds values for the real exports that the factory left out. `real` is the real module's exports. */
export function standInFor(specifier: string, target: Target, made: Namespace, missing: Namespace, real: unknown) {
  const main = made.default;
  // The `default` of CommonJS is what `require` gives.
  const isWrapped = !target.isEsm && !isTypeScript(target.path) && isObject(main) && main !== made;
  const exports = isWrapped ? overlay(main, made) : made;
  const names = createNamespace();
  for (const name of [...namesOf(made), ...namesOf(missing)].sort())
    defineExport(names, name, () => (name in made ? made : missing)[name]);
  defineExport(names, 'default', () => ('default' in made && !(isWrapped && main === real) ? made.default : exports));

  const isExport = (key: string | symbol): key is string => typeof key === 'string' && !PROBED.includes(key);
  const namespace = new Proxy(names, {
    // An importer may name an export that this test never uses.
    has: (_, key) => key in names || isExport(key),
    get(_, key) {
      if (key === 'module.exports') return exports;
      if (key in names || !isExport(key)) return Reflect.get(names, key) as unknown;
      if (key in exports) return exports[key];
      throw lacking(specifier, key);
    },
  });
  return { exports, namespace };
}
