/** Thrown under `raiseOnError` by a call that ends otherwise than its record. */
export class RegressionError extends Error {
  override readonly name = 'RegressionError';

  /** `differences` has a line for each path, such as `items[2].price: expected 8, got 2`. */
  constructor(
    message: string,
    readonly differences: readonly string[] = [],
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}
