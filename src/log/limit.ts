/** A log or a value went past a limit. The message names the limit and the remedy. */
export class LimitError extends Error {
  override name = 'LimitError';
}

/** Goes by name, because each of the package's programs is bundled with a class of its own. */
export function isLimitError(error: unknown): error is LimitError {
  return typeof error === 'object' && error !== null && (error as Error).name === 'LimitError';
}

export const MAX_DEPTH = 1000;

export function tooDeep(): LimitError {
  return new LimitError(
    'A value is nested more than 1,000 levels deep, which is the limit. Log a flatter form of it, or give its type a serializer.',
  );
}

export function tooLong(): LimitError {
  return new LimitError('The log is larger than maxLogMib allows. Log less, or raise maxLogMib (--max-log-mib).');
}
