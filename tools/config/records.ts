/** What every record of a configuration image needs. */
import { crc32 } from 'node:zlib';
import { ConfigImage, ImageHeader, RecordHead } from '../../host/abi/config-image.ts';
import { alignUp, encodeRecord } from '../../host/abi/layout.ts';

/** Pads a record, and fills in its kind and length. */
export function sealed(kind: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  const length = alignUp(content.length, ConfigImage.recordAlignment);
  const record = Buffer.concat([content], length);
  record.set(encodeRecord(RecordHead, { kind, length }));
  return record;
}

/** Puts the header of an image's format before its body. */
export function sealedImage(format: { magic: number; version: number }, body: Buffer): Uint8Array {
  const { magic, version } = format;
  const length = ImageHeader.size + body.length;
  const image = new Uint8Array(length); // not from Buffer's pool: readers need it aligned
  image.set(encodeRecord(ImageHeader, { magic, version, length, checksum: crc32(body) }));
  image.set(body, ImageHeader.size);
  return image;
}
