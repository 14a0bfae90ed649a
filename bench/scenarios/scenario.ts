/** Something that is ready to be measured, any number of times. */
export interface Subject {
  /** Does the work once, and gives the seconds that count. */
  time(): Promise<number>;
  /** Does the work once, and gives the peak in MB where the system can tell. */
  memory?(): Promise<number | undefined>;
  close?(): Promise<void>;
}

/** One row of a scenario's table. */
export interface Entry {
  name: string;
  /** `folder` does not exist yet, and is deleted after the last round. */
  prepare(folder: string, workers: number): Promise<Subject>;
}

/** Amounts of work go through `scaled`, which applies `--size`. Ratios are relative to the first entry. */
export type Scenario = (scaled: (amount: number) => number) => { title: string; entries: Entry[]; unit?: 'ns' | 'ms' };
