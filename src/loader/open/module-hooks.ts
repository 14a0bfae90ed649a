// `module.register` and `module.registerHooks`, for the modules that our loader loads.
import { isBuiltin } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import type { Loader } from '../loader.js';
import { changeTime, readBytes } from '../own-files.js';
import { isOwnPackage, urlOf, type Style, type Target } from '../resolver.js';
import { callHooks, withoutHooks, type HookCall, type HookResult, type Hooks } from './hook-chain.js';
import { startHookThread, type AskHooks } from './hook-thread.js';

interface RegisterOptions {
  parentURL?: string | URL;
  data?: unknown;
  transferList?: MessagePort[];
}

/** Whether the code says `import` or `require`. Hooks on their own thread see only the first. */
type Keyword = Style;

const isPlace = (value: unknown) => typeof value === 'string' || value instanceof URL;

/** The text that the hooks gave, unless it is the file's own. */
function changedSource({ kind, path }: Target, { source }: HookResult): string | undefined {
  if (source === undefined || source === null) return undefined;
  const bytes = Buffer.from(typeof source === 'string' ? source : new TextDecoder().decode(source));
  const text = bytes.toString();
  const isOnDisk = kind === 'file' && changeTime(path) !== undefined;
  if (!isOnDisk) return text;
  const own = readBytes(path);
  return text === own.toString() || text === new TextDecoder().decode(own) ? undefined : text;
}

export class ModuleHooks {
  #inThread: Hooks<HookResult>[] = [];
  #askThread?: AskHooks;

  constructor(private readonly loader: Loader) {}

  readonly register = (specifier: string | URL, second?: string | URL | RegisterOptions, third?: RegisterOptions) => {
    const options: RegisterOptions = isPlace(second) ? { ...third, parentURL: second } : { ...third, ...second };
    const context = { parentURL: options.parentURL?.toString(), conditions: [], importAttributes: {} };
    const { url = '' } = withoutHooks(this.loader, {
      name: 'resolve',
      input: String(specifier),
      context,
      style: 'import',
    });
    this.#askThread ??= startHookThread(this.loader.options.root);
    this.#askThread({ name: 'register', url, data: options.data }, options.transferList);
  };

  readonly registerHooks = ({ resolve, load }: Hooks<HookResult>) => {
    const hooks = { resolve, load };
    this.#inThread.push(hooks);
    return { ...hooks, deregister: () => void (this.#inThread = this.#inThread.filter((each) => each !== hooks)) };
  };

  /** The URL that the hooks give. Undefined if there are none to ask. */
  resolve(specifier: string, parentURL: string, style: Style, keyword: Keyword): HookResult | undefined {
    const hasHooks = this.#inThread.length > 0 || (keyword === 'import' && this.#askThread !== undefined);
    if (!hasHooks || isOwnPackage(specifier)) return undefined;
    return this.#call({ name: 'resolve', input: specifier, style }, { parentURL }, keyword);
  }

  targetOf(specifier: string, importer: Target, style: Style, keyword: Keyword): Target | undefined {
    const resolved = this.resolve(specifier, urlOf(importer), style, keyword);
    if (!resolved) return undefined;
    const { url, format } = resolved;
    if (typeof url !== 'string') throw new TypeError(`A module hook resolved '${specifier}' to no URL.`);
    const target = this.#targetAt(url);
    if (this.loader.modules[target.key]) return target;

    const loaded = this.#call({ name: 'load', input: url, style }, { format }, keyword);
    const source = changedSource(target, loaded);
    if (source === undefined) return this.#unchanged(target);
    if (loaded.format !== 'json' || target.path.endsWith('.json'))
      return { ...target, source, isEsm: loaded.format?.startsWith('module') === true };
    return { ...target, source: `module.exports = JSON.parse(${JSON.stringify(source)});`, isEsm: false };
  }

  #call(call: Omit<HookCall, 'context'>, known: object, keyword: Keyword): HookResult {
    const context = { ...known, conditions: ['node', keyword, 'module-sync', 'node-addons'], importAttributes: {} };
    const last = (keyword === 'import' && this.#askThread) || ((rest: HookCall) => withoutHooks(this.loader, rest));
    return callHooks(this.#inThread, { ...call, context }, last);
  }

  #targetAt(url: string): Target {
    if (!url.startsWith('file:')) return { key: url, kind: 'url', path: url, isEsm: true, isPackage: true };
    return this.loader.targetAt(fileURLToPath(url), /[?#].*/s.exec(url)?.[0]);
  }

  /** A query makes a new copy only of a module that has `import` or `export` statements. */
  #unchanged(target: Target): Target {
    const name = target.path.replace(/[?#].*/s, '');
    if (target.kind === 'url')
      return isBuiltin(name) ? this.loader.resolve(name, this.loader.outside, 'import') : target;
    const isScript = !target.isPackage && /\.(?:[jt]sx?|cts)$/i.test(target.path);
    return target.isEsm || (isScript && this.loader.units.get(target).imports)
      ? target
      : { ...target, key: target.path };
  }
}
