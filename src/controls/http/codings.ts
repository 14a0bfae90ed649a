// A recording holds bodies uncompressed, so that they can be read and searched for credentials.
import { pipeline, Readable, type Transform } from 'node:stream';
import zlib from 'node:zlib';

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

interface Coding {
  decode: () => Transform;
  decodeWhole: (bytes: Buffer) => Buffer;
  /** Passes each chunk on as it comes, as a stream of events needs. */
  encode: () => Transform;
  encodeWhole: (bytes: Buffer) => Buffer;
}

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH, BROTLI_PARAM_QUALITY } = zlib.constants;
const QUICK = { params: { [BROTLI_PARAM_QUALITY]: 4 } };

const gzip: Coding = {
  decode: () => zlib.createGunzip({ finishFlush: Z_SYNC_FLUSH }),
  decodeWhole: zlib.gunzipSync,
  encode: () => zlib.createGzip({ flush: Z_SYNC_FLUSH }),
  encodeWhole: zlib.gzipSync,
};

const CODINGS = new Map<string, Coding>([
  ['gzip', gzip],
  ['x-gzip', gzip],
  [
    'deflate',
    {
      decode: () => zlib.createInflate({ finishFlush: Z_SYNC_FLUSH }),
      decodeWhole: zlib.inflateSync,
      encode: () => zlib.createDeflate({ flush: Z_SYNC_FLUSH }),
      encodeWhole: zlib.deflateSync,
    },
  ],
  [
    'br',
    {
      decode: () => zlib.createBrotliDecompress({ finishFlush: BROTLI_OPERATION_FLUSH }),
      decodeWhole: zlib.brotliDecompressSync,
      encode: () => zlib.createBrotliCompress({ ...QUICK, flush: BROTLI_OPERATION_FLUSH }),
      encodeWhole: (bytes) => zlib.brotliCompressSync(bytes, QUICK),
    },
  ],
]);

export const codingOf = (header = ''): Coding | undefined => CODINGS.get(header.trim().toLowerCase());

/** An `Accept-Encoding` without zstd, since a recording must replay on a Node that lacks it. */
export const withoutZstd = (accepted: string): string =>
  accepted
    .split(',')
    .filter((each) => !each.includes('zstd'))
    .join(',');

export function decodeWhole(bytes: Buffer, header: string | undefined): Buffer {
  try {
    return codingOf(header)?.decodeWhole(bytes) ?? bytes;
  } catch {
    // A test may send a broken body on purpose.
    return bytes;
  }
}

/** An error of either side comes out of the result. */
export const through = (chunks: Chunks, transform: Transform | undefined): Chunks =>
  transform ? pipeline(Readable.from(chunks), transform, () => undefined) : chunks;
