// The steps of Node's module hooks, with our resolver as the last one.
import { fileURLToPath } from 'node:url';
import type { Loader } from '../loader.js';
import { readBytes } from '../own-files.js';
import { urlOf, type Style } from '../resolver.js';

export interface HookContext {
  parentURL?: string;
  format?: string | null;
  conditions: string[];
  importAttributes: object;
}

/** What `resolve` or `load` gives. */
export interface HookResult {
  url?: string;
  format?: string | null;
  source?: string | ArrayBuffer | NodeJS.TypedArray | null;
}

export interface HookCall {
  name: 'resolve' | 'load';
  input: string;
  context: HookContext;
  /** How the specifier resolves if no hook minds it. */
  style: Style;
}

type Next<R> = (input: string, context?: Partial<HookContext>) => R;
export type Hooks<R> = { [name in HookCall['name']]?: (input: string, context: HookContext, next: Next<R>) => R };

/** The hooks that were registered last come first. */
export function callHooks<R>(all: Hooks<R>[], call: HookCall, last: (call: HookCall) => R): R {
  const index = all.findLastIndex((hooks) => hooks[call.name]);
  const hook = all[index]?.[call.name];
  if (!hook) return last(call);
  return hook(call.input, call.context, (input, context) =>
    callHooks(all.slice(0, index), { ...call, input, context: { ...call.context, ...context } }, last),
  );
}

export function withoutHooks(loader: Loader, { name, input, context, style }: HookCall): HookResult {
  if (name === 'resolve') {
    const importer = context.parentURL?.startsWith('file:') ? fileURLToPath(context.parentURL) : loader.outside;
    // Hooks put queries on URLs, which only `import` understands.
    return { url: urlOf(loader.resolve(input, importer, input.startsWith('file:') ? 'import' : style)) };
  }
  if (!input.startsWith('file:')) return { format: input.startsWith('node:') ? 'builtin' : 'module' };
  const { path, isEsm } = loader.targetAt(fileURLToPath(input));
  if (path.endsWith('.node')) return { format: 'addon' };
  const format = path.endsWith('.json') ? 'json' : isEsm ? 'module' : 'commonjs';
  return { format: context.format ?? format, source: readBytes(path) };
}
