/** An application as TypeScript sees it, whichever engine runs it. */
import { ImageHeader } from './config-image.ts';
import { AppContents, AppTable } from './app.ts';

/** What an application can reach of a board: the twin of `dot3_app_board`. */
export interface AppBoard {
  /** A bit for each GPIO. */
  readonly usablePins: bigint;
  pinMode(pin: number, mode: number): boolean;
  pinRead(pin: number): boolean;
  pinWrite(pin: number, level: number): void;
  adcRead(pin: number): number;
  temperature(): number;
  i2cOpen(sda: number, scl: number): boolean;
  /** Returns an I2cResult. */
  i2cTransfer(device: number, out: Uint8Array, into: Uint8Array): number;
}

export interface AppOptions {
  /** As the configuration image names it. */
  readonly image: Uint8Array;
  readonly board: AppBoard;
}

export interface AppParts {
  readonly codeChecksum: number;
  readonly memoryBytes: number;
  readonly firstIndexNumber: number;
  readonly tables: readonly { readonly capacity: number; readonly mostArcs: number }[];
  readonly table: Buffer;
  readonly code: Buffer;
}

/** Of an image that dot3's compiler has just made. */
export function partsOfImage(image: Uint8Array): AppParts {
  const body = Buffer.from(image).subarray(ImageHeader.size);
  const field = (name: keyof typeof AppContents.fields): number =>
    body.readUInt16LE(AppContents.fields[name].offset);
  const tables = Array.from({ length: field('indexedTables') }, (_, position) => {
    const at = AppContents.size + position * AppTable.size;
    const { capacity, mostArcs } = AppTable.fields;
    return {
      capacity: body.readUInt16LE(at + capacity.offset),
      mostArcs: body.readUInt16LE(at + mostArcs.offset),
    };
  });
  const rest = body.subarray(AppContents.size + tables.length * AppTable.size);
  return {
    codeChecksum: body.readUInt32LE(AppContents.fields.codeChecksum.offset),
    memoryBytes: field('memoryBytes'),
    firstIndexNumber: field('firstIndexNumber'),
    tables,
    table: rest.subarray(0, field('tableLength')),
    code: rest.subarray(field('tableLength')),
  };
}
