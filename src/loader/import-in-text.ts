// Serves `import()` in text given to `eval` or `new Function`, which is how CommonJS packages keep it from their compiler.
import vm from 'node:vm';

/** Without it, Node lets no other loader see such an import. */
export const VM_MODULES_FLAG = '--experimental-vm-modules';

const { SyntheticModule, constants } = vm as Partial<typeof vm> & Pick<typeof vm, 'constants'>;

/** Node takes only a module of its own. A promise takes that one's `then` for a promise's, and so gives our namespace. */
async function moduleFor(namespace: object, Synthetic: typeof vm.SyntheticModule): Promise<vm.Module> {
  const emitWarning: unknown = Reflect.get(process, 'emitWarning');
  // The first one would warn of an experimental feature that the user's code does not use.
  Reflect.set(process, 'emitWarning', () => undefined);
  const module = new Synthetic(['then'], () =>
    module.setExport('then', (give: (value: object) => void) => give(namespace)),
  );
  Reflect.set(process, 'emitWarning', emitWarning);
  await module.link(() => module);
  await module.evaluate();
  return module;
}

export function importInText(
  load: (specifier: string) => Promise<object>,
): vm.ScriptOptions['importModuleDynamically'] {
  if (!SyntheticModule) return constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
  return async (specifier) => moduleFor(await load(specifier), SyntheticModule);
}
