import { hash } from 'node:crypto';
import { UserError } from '../model/user-error.js';
import type { Conversation, Repository } from './repository.js';

/** Whether `content` is the blob with this id. The id's length tells a SHA-256 repository from a SHA-1 one. */
export function isBlob(id: string, content: Buffer): boolean {
  const blob = Buffer.concat([Buffer.from(`blob ${content.length}\0`), content]);
  return hash(id.length === 64 ? 'sha256' : 'sha1', blob) === id;
}

/** Reads any number of blobs through one `git cat-file`, started at the first request. */
export class BlobReader {
  #git?: Conversation & { chunks: AsyncIterator<Buffer, undefined> };
  #turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly repository: Repository) {}

  /** Undefined if the repository lacks the object. */
  read(id: string): Promise<Buffer | undefined> {
    const blob = this.#turn.then(() => this.#request(id));
    this.#turn = Promise.allSettled([blob]);
    return blob;
  }

  async close(): Promise<void> {
    await this.#turn;
    const git = this.#git;
    this.#git = undefined;
    if (!git) return;
    git.stdin.end();
    await git.chunks.next();
    await git.ended;
  }

  async #request(id: string): Promise<Buffer | undefined> {
    if (!this.#git) {
      const started = this.repository.start(['cat-file', '--batch']);
      this.#git = { ...started, chunks: started.stdout[Symbol.asyncIterator]() };
    }
    const { stdin, chunks, ended } = this.#git;
    const nextChunk = async (): Promise<Buffer> => {
      const { value } = await chunks.next().catch(() => ({ value: undefined }));
      if (!value) throw (await ended) ?? new UserError(`git stopped while it was reading the object ${id}.`);
      return value;
    };

    // The answer is "<id> blob <size>\n<content>\n", or "<id> missing\n".
    stdin.write(`${id}\n`);
    let head = await nextChunk();
    while (!head.includes('\n')) head = Buffer.concat([head, await nextChunk()]);
    const start = head.indexOf('\n') + 1;
    const size = head.toString('latin1', 0, start).split(' ')[2];
    if (size === undefined) return undefined;

    const end = start + Number(size);
    const parts = [head];
    for (let received = head.length; received <= end;) {
      const chunk = await nextChunk();
      parts.push(chunk);
      received += chunk.length;
    }
    return Buffer.concat(parts).subarray(start, end);
  }
}
