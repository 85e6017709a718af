import CRC32 from 'crc-32';

/** The CRC-32 of zlib and PNG, of several pieces in a row. */
export const checksumOf = (...pieces: readonly Uint8Array[]): number =>
  pieces.reduce((sum, bytes) => CRC32.buf(bytes, sum), 0) >>> 0;
