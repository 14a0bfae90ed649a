export const NOTE_MODES = [undefined, 'a', 'w'] as const;

export type NoteMode = (typeof NOTE_MODES)[number];

/** One run's notes for one test. */
export interface Notes {
  text: string;
  /** They follow those of earlier runs, and do not replace them. */
  keepsEarlier: boolean;
}

export function addNote(notes: Notes | undefined, mode: NoteMode, text: string): Notes {
  return notes && mode !== 'w' ? { ...notes, text: notes.text + text } : { text, keepsEarlier: mode === 'a' };
}
