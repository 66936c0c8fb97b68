/** What a push sends: its image, and the requests that carry it. */
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { encodeRecord } from '../../host/abi/layout.ts';
import { PushContents, PushImage, PushLimit, PushRequest, PushStep } from '../../host/abi/push.ts';
import { sealedImage } from '../config/records.ts';

export interface PushParts {
  readonly configImage: Uint8Array;
  readonly appImage?: Uint8Array;
  /** Of the objects that the configuration declares. */
  readonly objectsTable?: Uint8Array;
  readonly ticket: Uint8Array;
  readonly trialSeconds: number;
}

/** One manager's turn at a board. */
export interface Turn {
  readonly session: number;
  readonly ticket: Uint8Array;
}

/** No board has it, so a confirmation with it rests on its ticket alone. */
export const NO_SESSION = 0xffffffff;

export function fingerprintOf(configImage: Uint8Array): Buffer {
  return createHash('sha256').update(configImage).digest();
}

export function pushImage(parts: PushParts): Uint8Array {
  const { configImage, appImage, objectsTable, ticket, trialSeconds } = parts;
  const contents = encodeRecord(PushContents, {
    ticket,
    objectsChecksum: objectsTable && !appImage ? crc32(objectsTable) : 0,
    configLength: configImage.length,
    trialSeconds,
  });
  return sealedImage(PushImage, Buffer.concat([contents, configImage, appImage ?? Buffer.of()]));
}

export function stepRequest(step: keyof typeof PushStep, turn: Turn, number = 0): Buffer {
  const { session, ticket } = turn;
  return encodeRecord(PushRequest, { step: PushStep[step], session, ticket, number });
}

export function pieceRequests(image: Uint8Array, turn: Turn): Buffer[] {
  const requests: Buffer[] = [];
  for (let offset = 0; offset < image.length; offset += PushLimit.pieceBytes) {
    const piece = image.subarray(offset, offset + PushLimit.pieceBytes);
    requests.push(Buffer.concat([stepRequest('piece', turn, offset), piece]));
  }
  return requests;
}
