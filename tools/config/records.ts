/** What every record of a configuration image needs. */
import { ConfigImage, RecordHead } from '../../host/abi/config-image.ts';
import { alignUp, encodeRecord } from '../../host/abi/layout.ts';

/** Pads a record, and fills in its kind and length. */
export function sealed(kind: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  const length = alignUp(content.length, ConfigImage.recordAlignment);
  const record = Buffer.concat([content], length);
  record.set(encodeRecord(RecordHead, { kind, length }));
  return record;
}
