/** Takes an application's image apart. */
import { ImageHeader } from './config-image.ts';
import { AppContents, AppTable } from './app.ts';

export interface AppParts {
  readonly codeChecksum: number;
  readonly memoryBytes: number;
  readonly firstIndexNumber: number;
  readonly tables: readonly { readonly capacity: number; readonly mostArcs: number }[];
  readonly table: Buffer;
  readonly code: Buffer;
}

/** Of an image that is known to be whole. */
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
