/** Takes a pushed image apart. */
import { crc32 } from 'node:zlib';
import { ImageHeader } from './config-image.ts';
import { PushContents, PushImage, PushLimit, PushSlot } from './push.ts';

export interface PushedParts {
  readonly ticket: Buffer;
  readonly objectsChecksum: number;
  readonly trialSeconds: number;
  readonly config: Buffer;
  readonly app: Buffer | undefined;
}

/** The image that the bytes start with, if it is whole and of this release's version. */
export function wholePush(bytes: Buffer): Buffer | undefined {
  const { magic, version, length, checksum } = ImageHeader.fields;
  if (bytes.length < ImageHeader.size) return undefined;
  const image = bytes.subarray(0, bytes.readUInt16LE(length.offset));
  const isWhole =
    image.length >= ImageHeader.size + PushContents.size &&
    image.length <= PushImage.maxBytes &&
    image.readUInt32LE(magic.offset) === PushImage.magic &&
    image.readUInt16LE(version.offset) === PushImage.version &&
    image.readUInt32LE(checksum.offset) === crc32(image.subarray(ImageHeader.size));
  return isWhole ? image : undefined;
}

export function isNewerPush(bytes: Buffer): boolean {
  const { magic, version } = ImageHeader.fields;
  const isPush =
    bytes.length >= ImageHeader.size && bytes.readUInt32LE(magic.offset) === PushImage.magic;
  return isPush && bytes.readUInt16LE(version.offset) > PushImage.version;
}

export function pushInSlot(slot: Buffer): Buffer | undefined {
  return wholePush(slot.subarray(PushSlot.imageOffset));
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
