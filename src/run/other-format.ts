import type { LogFormat } from '../log/log-format.js';
import { UserError } from '../model/user-error.js';

/** Workers start before git has answered, and this says that they have the wrong format. No test has run by then. */
export class OtherFormat extends UserError {
  constructor(readonly format: LogFormat) {
    super(`The baselines changed to log format ${format.version} as the run began. Run again.`);
  }
}

/** Does the work in the likely format, and once more if the baselines prove to be in another. */
export async function inRightFormat<T>(likely: LogFormat, work: (format: LogFormat) => Promise<T>): Promise<T> {
  try {
    return await work(likely);
  } catch (error) {
    if (error instanceof OtherFormat) return work(error.format);
    throw error;
  }
}
