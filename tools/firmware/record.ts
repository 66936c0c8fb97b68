/** Reads the record in which firmware says what it is and can do. */
import { crc32 } from 'node:zlib';
import { partsOfImage } from '../../host/abi/app-image.ts';
import { FirmwareFeature, FirmwareFormat, FirmwareRecord } from '../../host/abi/firmware.ts';
import type { BlockType } from '../../host/abi/layout.ts';
import { UserError } from '../../lib/user-error.ts';

const WORD_BYTES = 4;
const { fields } = FirmwareRecord;

type FieldName = keyof typeof fields;
type Feature = keyof typeof FirmwareFeature;

const FEATURE_WORDS: Record<Feature, string> = {
  anyApp: 'any application',
  oneApp: 'the application that is compiled in',
  push: 'pushes',
  ipv6: 'IPv6',
  mdns: 'mDNS',
};

export interface Firmware {
  readonly board: string;
  readonly engine: string;
  readonly dot3Version: string;
  readonly sdk: string;
  readonly lwipVersion: string;
  readonly mbedtlsVersion: string;
  readonly features: readonly Feature[];
  readonly objectsChecksum: number;
  readonly appCodeChecksum: number;
  readonly appMemoryBytes: number;
}

function findRecord(image: Buffer): Buffer | undefined {
  for (let at = 0; at + FirmwareRecord.size <= image.length; at += WORD_BYTES) {
    if (image.readUInt32LE(at) !== FirmwareFormat.magic) continue;
    const end = at + image.readUInt16LE(at + fields.length.offset);
    if (end < at + FirmwareRecord.size || end > image.length) continue;
    if (image.readUInt32LE(end - WORD_BYTES) === FirmwareFormat.endMagic)
      return image.subarray(at, end);
  }
  return undefined;
}

function decode(record: Buffer): Firmware {
  const number = (name: FieldName): number => record.readUInt32LE(fields[name].offset);
  const text = (name: FieldName): string => {
    const { offset, type } = fields[name];
    const [letters = ''] = record
      .toString('latin1', offset, offset + (type as BlockType).size)
      .split('\0');
    // It is shown on a terminal.
    return letters.replace(/[^ -~]/g, '?');
  };
  const features = Object.keys(FirmwareFeature) as Feature[];
  return {
    board: text('board'),
    engine: text('engine'),
    dot3Version: text('dot3Version'),
    sdk: text('sdk'),
    lwipVersion: text('lwipVersion'),
    mbedtlsVersion: text('mbedtlsVersion'),
    features: features.filter((feature) => number('features') & FirmwareFeature[feature]),
    objectsChecksum: number('objectsChecksum'),
    appCodeChecksum: number('appCodeChecksum'),
    appMemoryBytes: number('appMemoryBytes'),
  };
}

/** Undefined if the image has no record, as that of dot3 0.1.0 has none. An error calls it `name`. */
export function readRecord(image: Buffer, name: string): Firmware | undefined {
  const record = findRecord(image);
  if (!record) return undefined;
  if (record.readUInt16LE(fields.version.offset) !== FirmwareFormat.version) {
    throw new UserError(`${name} was built by a later dot3; update this one to use it`);
  }
  return decode(record);
}

export function requireRecord(image: Buffer, name: string): Firmware {
  const firmware = readRecord(image, name);
  if (firmware) return firmware;
  throw new UserError(
    `${name} holds no dot3 firmware, or firmware of dot3 0.1.0, which does not say what it can run. ` +
      'Build it again with this dot3; a board that gets the new image keeps its stored state',
  );
}

/** Refuses firmware that lacks the code for a configuration's application or objects. */
export function checkServes(
  firmware: Firmware,
  appImage: Uint8Array | undefined,
  objectsTable: Uint8Array | undefined,
): void {
  if (appImage && !runs(firmware, appImage)) {
    throw new UserError(
      'the firmware cannot run this "app". With the aot engine it is compiled in, so build it again; ' +
        "dot3's own firmware with the wasm3 engine runs any",
    );
  }
  if (!appImage && objectsTable && firmware.objectsChecksum !== crc32(objectsTable)) {
    throw new UserError(
      'the firmware was not built with these "objects"; they are code, so build it again ' +
        '(after `dot3 generate`, if you run that yourself)',
    );
  }
}

function runs({ features, appCodeChecksum, appMemoryBytes }: Firmware, app: Uint8Array): boolean {
  if (features.includes('anyApp')) return true;
  const { codeChecksum, memoryBytes } = partsOfImage(app);
  const isSame = codeChecksum === appCodeChecksum && memoryBytes === appMemoryBytes;
  return features.includes('oneApp') && isSame;
}

/** Lines to print under the one that names the file. */
export function describeFirmware(firmware: Firmware): string {
  const { board, engine, dot3Version, sdk, lwipVersion, mbedtlsVersion } = firmware;
  const features = firmware.features.map((feature) => FEATURE_WORDS[feature]);
  if (firmware.objectsChecksum !== 0) features.push('objects that your C serves');
  return `  code   dot3 ${dot3Version} for ${board}, with the ${engine} engine
  with   ${sdk}, lwIP ${lwipVersion}, Mbed TLS ${mbedtlsVersion}
  takes  ${features.join(', ')}`;
}
