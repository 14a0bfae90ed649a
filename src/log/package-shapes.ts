// Results of common libraries whose own keys or `toJSON` would give a log that is unsteady, secret or blind.
import { withoutAxiosConfig } from './axios-shape.js';
import { injectedShape, superagentResponse, undiciShape, withoutGotOptions } from './client-shapes.js';
import { promiseContents } from './contents.js';
import { ownKeys, read, type Reader, type ReaderTable, type Shape } from './shape.js';
import { messageHeaders } from './node-shapes.js';

const GOT_ERROR = ['timings', 'options', 'code'];
const INJECTED_RESPONSE = ['rawPayload', 'raw', 'statusCode', 'headers', 'trailers', 'json', 'stream'];
const UNDICI_RESPONSE = ['opaque', 'statusCode', 'headers', 'trailers', 'body'];
const SPAWN_RESULT = ['pid', 'output', 'signal', 'status'];

/** Takes the plumbing out of HTTP clients' results, and the pid out of what `spawnSync` and `execSync` give. */
export function tidied(value: object, shape: Shape): Shape {
  const { keys } = shape;
  if (keys.length < 4) return shape;
  if (keys.includes('config') && (keys.includes('statusText') || keys.includes('isAxiosError'))) {
    return withoutAxiosConfig(value, shape);
  }
  const has = (names: string[]) => names.every((name) => keys.includes(name));
  if (has(GOT_ERROR)) return withoutGotOptions(value, shape);
  if (has(INJECTED_RESPONSE)) return injectedShape(value);
  if (has(UNDICI_RESPONSE)) return undiciShape(value, shape);
  if (!has(SPAWN_RESULT)) return shape;
  // `output` repeats stdout and stderr, unless there were more pipes.
  const repeats = ((read(value, 'output') as unknown[] | null)?.length ?? 0) <= 3 && keys.includes('stdout');
  return { ...shape, keys: keys.filter((key) => key !== 'pid' && !(repeats && key === 'output')) };
}

const axiosHeaders: Reader = (value) => {
  const source = Object.fromEntries(messageHeaders(Object.entries(value)));
  return { source, keys: ownKeys(source) };
};

/** Immutable's `toJSON` turns every key into a string, so different maps would print alike. */
const immutableMap: Reader = (value) => ({ pairs: [...(value as Iterable<[unknown, unknown]>)] });

export const PACKAGE_READERS: ReaderTable = [
  ['AxiosHeaders', 'normalize', axiosHeaders],
  ['Response', '_setStatusProperties', superagentResponse],
  ['Map', '@@__IMMUTABLE_MAP__@@', immutableMap],
  // Bluebird's, which has no tag.
  ['Promise', '_bitField', (value) => ({ head: 'Promise', later: promiseContents(value as Promise<unknown>) })],
];
