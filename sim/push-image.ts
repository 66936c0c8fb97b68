/** The host's part in checking a pushed image: the twin of host/push/image.c. */
import { crc32 } from 'node:zlib';
import { AppContents, AppImage } from '../host/abi/app.ts';
import { ConfigImage, ImageHeader } from '../host/abi/config-image.ts';
import { PushContents, PushImage, PushLimit, PushRefusal } from '../host/abi/push.ts';

export interface PushedParts {
  readonly ticket: Buffer;
  readonly objectsChecksum: number;
  readonly trialSeconds: number;
  readonly config: Buffer;
  readonly app: Buffer | undefined;
}

interface Format {
  readonly magic: number;
  readonly version: number;
  readonly maxBytes: number;
}

/** Returns a PushRefusal. */
function checkSealed(image: Buffer, format: Format, leastBodyBytes: number): number {
  const { magic, version, length, checksum } = ImageHeader.fields;
  if (image.length < ImageHeader.size || image.readUInt32LE(magic.offset) !== format.magic) {
    return PushRefusal.damaged;
  }
  if (image.readUInt16LE(version.offset) > format.version) return PushRefusal.tooNew;
  if (image.length > format.maxBytes) return PushRefusal.tooLarge;
  const body = image.subarray(ImageHeader.size);
  const isWhole =
    image.readUInt16LE(version.offset) === format.version &&
    image.readUInt16LE(length.offset) === image.length &&
    body.length >= leastBodyBytes &&
    image.readUInt32LE(checksum.offset) === crc32(body);
  return isWhole ? PushRefusal.none : PushRefusal.damaged;
}

/** Of an image that is whole. */
export function partsOfPush(image: Buffer): PushedParts {
  const { ticket, objectsChecksum, trialSeconds, configLength } = PushContents.fields;
  const body = image.subarray(ImageHeader.size);
  const configEnd = PushContents.size + body.readUInt16LE(configLength.offset);
  return {
    ticket: body.subarray(ticket.offset, ticket.offset + PushLimit.ticketBytes),
    objectsChecksum: body.readUInt32LE(objectsChecksum.offset),
    trialSeconds: body.readUInt16LE(trialSeconds.offset),
    config: body.subarray(PushContents.size, configEnd),
    app: body.length > configEnd ? body.subarray(configEnd) : undefined,
  };
}

/** `table` is of the objects that the board serves with no application. Returns a PushRefusal. */
export function checkPush(image: Buffer, table: Uint8Array | undefined): number {
  const outer = checkSealed(image, PushImage, PushContents.size);
  if (outer !== PushRefusal.none) return outer;
  const { config, app, objectsChecksum } = partsOfPush(image);
  const inner = checkSealed(config, ConfigImage, 0);
  if (inner !== PushRefusal.none) return inner;
  if (app) return checkSealed(app, AppImage, AppContents.size);
  const hasObjects = objectsChecksum === 0 || (table && crc32(table) === objectsChecksum);
  return hasObjects ? PushRefusal.none : PushRefusal.objects;
}
