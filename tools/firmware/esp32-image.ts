/** An ESP32's flash from address 0 to the end of the application, as one file. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ConfigImage } from '../../host/abi/config-image.ts';
import { UserError } from '../../host/user-error.ts';

const ERASED = 0xff;
const CONFIG_LABEL = 'dot3_config';
const Table = { at: 0x8000, bytes: 0xc00 } as const;
const Entry = {
  bytes: 32,
  magic: 0x50aa,
  offsetAt: 4,
  sizeAt: 8,
  labelAt: 12,
  labelEnd: 28,
} as const;

/** Joins the bootloader, the partition table and the application that idf.py left in `folder`. */
export function mergeBuild(folder: string): Buffer {
  let parts: { at: number; bytes: Buffer }[];
  try {
    const manifest = readFileSync(resolve(folder, 'flasher_args.json'), 'utf8');
    const files = (JSON.parse(manifest) as { flash_files: Record<string, string> }).flash_files;
    parts = Object.entries(files).map(([at, name]) => ({
      at: Number(at),
      bytes: readFileSync(resolve(folder, name)),
    }));
  } catch (error) {
    throw new UserError(`idf.py left no firmware in ${folder}: ${(error as Error).message}`);
  }
  const image = Buffer.alloc(
    Math.max(0, ...parts.map(({ at, bytes }) => at + bytes.length)),
    ERASED,
  );
  for (const { at, bytes } of parts) image.set(bytes, at);
  return image;
}

/** Where the image's own partition table puts the configuration. */
export function configOffset(image: Buffer): number | undefined {
  const table = image.subarray(Table.at, Table.at + Table.bytes);
  for (let at = 0; at + Entry.bytes <= table.length; at += Entry.bytes) {
    if (table.readUInt16LE(at) !== Entry.magic) break;
    const [label] = table.toString('latin1', at + Entry.labelAt, at + Entry.labelEnd).split('\0');
    if (label !== CONFIG_LABEL) continue;
    const offset = table.readUInt32LE(at + Entry.offsetAt);
    const roomy = table.readUInt32LE(at + Entry.sizeAt) >= ConfigImage.maxBytes;
    return roomy && offset + ConfigImage.maxBytes <= image.length ? offset : undefined;
  }
  return undefined;
}

/** The whole sector, so that nothing is left of a longer configuration. */
export function configSector(configImage: Uint8Array): Buffer {
  const sector = Buffer.alloc(ConfigImage.maxBytes, ERASED);
  sector.set(configImage);
  return sector;
}

export function putConfig(image: Buffer, configImage: Uint8Array): void {
  const offset = configOffset(image);
  if (offset === undefined) throw new UserError(`the image has no partition ${CONFIG_LABEL}`);
  image.set(configSector(configImage), offset);
}
