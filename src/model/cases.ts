// How one registered function stands for several tests.

/** What a function's settings say, once they are evaluated. */
export interface Listing {
  /** Of its `cases`, in order. */
  names?: string[];
  /** Its `fixtures`. */
  glob?: string;
  variant?: string;
}

/** What parsing shows of a function that has `cases`, `fixtures` or `variant`. */
export interface Expansion {
  /** Its cases or its glob, if they are written out. */
  written?: Listing;
  hasVariant: boolean;
}

/** The part of a listing that one test stands for. Its worker checks that the settings still say so. */
export interface Choice {
  entry?: { name: string; index: number; total: number };
  /** `path` is absolute. */
  fixture?: { glob: string; name: string; path: string };
  variant?: string;
}
