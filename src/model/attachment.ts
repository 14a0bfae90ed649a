/** How far a PNG may be from its baseline. */
export interface AttachOptions {
  /** From 0 to 1: how far a pixel's colour may move before it counts as different. Default: 0. */
  threshold?: number;
  /** How many pixels may differ. Default: 0. */
  maxDifferentPixels?: number;
}

/** A file that was given as bytes, so that no rule and no tolerance for text applies to it. */
export interface ByteFile extends AttachOptions {
  name: string;
}

/** A file as a test gave it. `name` is its path below the log's folder of files. */
export type Attachment = { name: string; text: string } | (ByteFile & { base64: string });

export function byteFilesOf(attachments: Attachment[]): ByteFile[] {
  return attachments.flatMap((file) =>
    'text' in file ? [] : { name: file.name, threshold: file.threshold, maxDifferentPixels: file.maxDifferentPixels },
  );
}
