/** An ESP32's flash from address 0 to the end of the application, as one file. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { AppImage } from '../../host/abi/app.ts';
import { ConfigImage } from '../../host/abi/config-image.ts';
import { UserError } from '../../lib/user-error.ts';

const ERASED = 0xff;
const PARTITION_BYTES = { dot3_config: ConfigImage.maxBytes, dot3_app: AppImage.maxBytes };
type Label = keyof typeof PARTITION_BYTES;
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

/** By the image's own partition table. */
export function partitionOffset(image: Buffer, wanted: Label): number | undefined {
  const bytes = PARTITION_BYTES[wanted];
  const table = image.subarray(Table.at, Table.at + Table.bytes);
  for (let at = 0; at + Entry.bytes <= table.length; at += Entry.bytes) {
    if (table.readUInt16LE(at) !== Entry.magic) break;
    const [label] = table.toString('latin1', at + Entry.labelAt, at + Entry.labelEnd).split('\0');
    if (label !== wanted) continue;
    const offset = table.readUInt32LE(at + Entry.offsetAt);
    const roomy = table.readUInt32LE(at + Entry.sizeAt) >= bytes;
    return roomy && offset + bytes <= image.length ? offset : undefined;
  }
  return undefined;
}

/** The whole of it, so that nothing is left of a longer content. */
export function partition(label: Label, content: Uint8Array): Buffer {
  const bytes = Buffer.alloc(PARTITION_BYTES[label], ERASED);
  bytes.set(content);
  return bytes;
}

function put(image: Buffer, label: Label, content: Uint8Array | undefined): void {
  const offset = partitionOffset(image, label);
  if (offset !== undefined) image.set(partition(label, content ?? Buffer.of()), offset);
  else if (content) throw new UserError(`the image has no partition ${label}`);
}

export function putConfig(image: Buffer, configImage: Uint8Array, appImage?: Uint8Array): void {
  put(image, 'dot3_config', configImage);
  put(image, 'dot3_app', appImage);
}
