import { crc32 } from 'node:zlib';
import { ImageHeader } from '../../../host/abi/config-image.ts';
import { encodeRecord } from '../../../host/abi/layout.ts';

/** An image or a record with the right length and checksum, whatever its body. */
export function sealed(
  identity: { magic: number; version: number },
  body: Buffer,
  header = {},
): Buffer {
  const { magic, version } = identity;
  const fields = { magic, version, length: ImageHeader.size + body.length, checksum: crc32(body) };
  return Buffer.concat([encodeRecord(ImageHeader, { ...fields, ...header }), body]);
}
