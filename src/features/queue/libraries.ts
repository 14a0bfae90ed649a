import { createRequire } from 'node:module';
import path from 'node:path';
import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';
import { installCommand } from '../../model/own-command.js';
import { codeOf, UserError } from '../../model/user-error.js';

export interface Libraries {
  bullmq: typeof BullMq;
  ioredis: typeof IoRedis;
}

/** The project's own copy comes first: a linked or global difflogtest would not see it from where it lies. */
function load(name: string, root: string): unknown {
  for (const from of [path.join(root, 'package.json'), import.meta.filename]) {
    const require = createRequire(from);
    try {
      require.resolve(name);
    } catch (error) {
      if (codeOf(error) === 'MODULE_NOT_FOUND') continue;
      throw error;
    }
    return require(name);
  }
  throw new UserError(`A queue needs ${name}, which is not installed. Run: ${installCommand('bullmq ioredis')}`);
}

export function loadLibraries(root: string): Libraries {
  return { bullmq: load('bullmq', root), ioredis: load('ioredis', root) } as Libraries;
}
