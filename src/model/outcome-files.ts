export const WRITE_MODES = [undefined, 'a', 'w'] as const;

/** `a` keeps what earlier runs wrote to a file, and `w` starts it again. */
export type WriteMode = (typeof WRITE_MODES)[number];

/** The files that a test wrote with `note`, by their extensions. Unlike attached files, they are never compared. */
export type OutcomeFiles = Record<string, { text: string; keepsEarlier: boolean }>;

export function addToFile(files: OutcomeFiles = {}, name: string, mode: WriteMode, text: string): OutcomeFiles {
  const file = files[name];
  return {
    ...files,
    [name]: file && mode !== 'w' ? { ...file, text: file.text + text } : { text, keepsEarlier: mode === 'a' },
  };
}
