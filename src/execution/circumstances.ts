// What the checkout can tell the rules. Nothing is looked up until a rule asks, and then only once.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { readBytes } from '../loader/own-files.js';
import { isPackageFile, Resolver } from '../loader/resolver.js';
import { createTsconfigLookup } from '../loader/tsconfig.js';
import type { Circumstances } from '../log/circumstances.js';
import { decodeText } from '../log/decode.js';
import { inputOf, keyOf } from '../model/inputs.js';

const HOME_KEYS = ['HOME', 'USERPROFILE'].map((name) => keyOf('variable', name));

function remembering<Value>(find: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => (known.has(key) ? known : known.set(key, find(key))).get(key) as Value;
}

export function checkoutOf(root: string) {
  let resolver: Resolver | undefined;
  const headCommit = remembering((cwd) =>
    spawnSync('git', ['rev-parse', 'HEAD'], { cwd, encoding: 'utf8' }).stdout?.trim(),
  );
  const sourceOf = remembering((key) => {
    const input = inputOf(key);
    if ((input[0] !== 'import' && input[0] !== 'require') || isPackageFile(input[2])) return '';
    try {
      const target = (resolver ??= new Resolver(createTsconfigLookup())).resolve(input[1], input[2], input[0]);
      return target.kind === 'file' && !target.isPackage ? decodeText(readBytes(target.path)) : '';
    } catch {
      // A module that is missing spells nothing.
      return '';
    }
  });

  /** `inputs` is undefined where they are not known. */
  return (file: string, inputs?: string[]): Pick<Circumstances, 'askedForHome' | 'isInSource' | 'isHeadCommit'> => {
    const own = path.join(root, file);
    const keys = () => [keyOf('import', own, own), ...(inputs ?? [])];
    let sources: string[] | undefined;
    return {
      askedForHome: () => inputs?.some((key) => HOME_KEYS.includes(key)) ?? true,
      isInSource: remembering((text) =>
        (sources ??= keys().map(sourceOf).filter(Boolean)).some((one) => one.includes(text)),
      ),
      isHeadCommit: (hash) => hash === headCommit(root),
    };
  };
}
