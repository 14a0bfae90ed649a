import { findModule, importValue } from '../config/user-file.js';
import { messageOf, UserError } from '../model/user-error.js';
import type { CustomReporter } from './custom.js';
import type { Reporter } from '../model/events.js';
import type { Output } from './output.js';

function locate(name: string, folder: string): string {
  const file = findModule(name, folder);
  if (file) return file;
  throw new UserError(
    `The reporter "${name}" is neither a file nor a package in ${folder}. Correct it, or install it.`,
  );
}

export async function loadUserReporter(name: string, folder: string, root: string): Promise<CustomReporter> {
  const value = await importValue(locate(name, folder), root);
  const { onTest, onEnd } = Object(value) as Record<string, unknown>;
  const hooks = [onTest, onEnd].filter((hook) => hook !== undefined);
  if (hooks.length > 0 && hooks.every((hook) => typeof hook === 'function')) return value as CustomReporter;
  throw new UserError(`The default export of the reporter "${name}" must have a function onTest, onEnd or both.`);
}

/** Node would otherwise end quietly, and with exit code 0, on a promise that nothing can settle. */
function unlessStuck(work: Promise<void>, message: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new UserError(message));
    process.once('beforeExit', giveUp);
    work.finally(() => process.off('beforeExit', giveUp)).then(resolve, reject);
  });
}

/** Calls the hooks in turn, on copies, so that they cannot change a verdict. A fault waits for `done`. */
export function userReporter(name: string, hooks: CustomReporter, output: Output) {
  let queue = Promise.resolve();
  let fault: UserError | undefined;

  function enqueue(hook: keyof CustomReporter, call: () => unknown): void {
    queue = queue.then(async () => {
      if (fault) return;
      try {
        const text = await call();
        if (typeof text === 'string') output.write(text);
        else if (text !== undefined) throw new Error(`it must return a string or nothing, not ${typeof text}.`);
      } catch (cause) {
        fault = new UserError(`The reporter "${name}" failed in ${hook}: ${messageOf(cause)}`, { cause });
      }
    });
  }

  const emit: Reporter = (event) => {
    if (event.type === 'verdict') enqueue('onTest', () => hooks.onTest?.(structuredClone(event.test)));
    else if (event.type === 'end') enqueue('onEnd', () => hooks.onEnd?.(structuredClone(event.report)));
    else if (event.type === 'abort') queue = queue.then(() => output.close(false));
  };

  async function done(): Promise<void> {
    await unlessStuck(queue, `The reporter "${name}" returned a promise that never settles.`);
    output.close(!fault);
    if (fault) throw fault;
  }

  return { emit, done };
}
