// Every difference between the formats of a log. A format never changes once it is released, since baselines hold it.

export type FormatVersion = 1 | 2;

export interface LogFormat {
  version: FormatVersion;
  /** The printer shows private fields, `toJSON`, markup and the contents of a returned promise, body or stream. */
  printsInDepth: boolean;
  /** The default rules go by what the run did, and not by the look of a text alone. */
  rulesKnowTheRun: boolean;
  /** A line or an error that comes just after a test has returned fails it. */
  failsLateWork: boolean;
  /** `process.exitCode`, and `process.exit` under `throws`, are part of the log. */
  logsExit: boolean;
  warnsOfEmptyLog: boolean;
  /** A captured pino line holds nothing that JSON cannot, such as the items of a `Map`, and no response time. */
  keepsToPinosJson: boolean;
}

export const FORMATS: Record<FormatVersion, LogFormat> = {
  1: {
    version: 1,
    printsInDepth: false,
    rulesKnowTheRun: false,
    failsLateWork: false,
    logsExit: false,
    warnsOfEmptyLog: false,
    keepsToPinosJson: false,
  },
  2: {
    version: 2,
    printsInDepth: true,
    rulesKnowTheRun: true,
    failsLateWork: true,
    logsExit: true,
    warnsOfEmptyLog: true,
    keepsToPinosJson: true,
  },
};

export const NEWEST_FORMAT = FORMATS[2];

/** The rules that would hide what `now` and `seedCrypto` make repeatable. Node's own code still reads the real clock. */
export function rulesOffWhenPinned(format: LogFormat, pinned: { isClockHeld: boolean; isSeeded?: boolean }): string[] {
  const ofTimes = format.rulesKnowTheRun ? ['times'] : ['times', 'timestamps'];
  return [...(pinned.isClockHeld ? ofTimes : []), ...(pinned.isSeeded ? ['uuid_hash'] : [])];
}
