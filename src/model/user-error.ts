/** A mistake of the user's or a refusal by the machine: shown without a trace, and the command exits 2. */
export class UserError extends Error {
  override name = 'UserError';
}

/** Goes by name, because each of the package's programs is bundled with a class of its own. */
export function isUserError(error: unknown): error is UserError {
  return error instanceof Error && error.name === 'UserError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null | undefined)?.code;
}
