import fs from 'node:fs';

/** Replaces a file in one step, so that neither a reader nor a full disk meets half of it. */
export function writeWhole(file: string, content: string | Buffer, mode?: number): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, content, { mode });
    fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
