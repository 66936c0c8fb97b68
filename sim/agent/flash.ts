/** NOR flash, as `dot3_flash` describes it. It throws on what a chip would get wrong in silence. */
import { FlashSize } from '../../host/abi/core.ts';

const ERASED = 0xff;

export class SimulatedFlash {
  readonly bytes: Buffer;

  constructor(length: number) {
    this.bytes = Buffer.alloc(length, ERASED);
  }

  program(offset: number, data: Uint8Array): boolean {
    const cells = this.bytes.subarray(offset, offset + data.length);
    if (data.some((byte, at) => (byte & ~(cells[at] ?? 0)) !== 0)) {
      throw new Error(`the flash at ${offset} was programmed without being erased`);
    }
    cells.set(data);
    return true;
  }

  erase(offset: number): boolean {
    if (offset % FlashSize.sectorBytes !== 0) throw new Error(`no sector starts at ${offset}`);
    this.bytes.fill(ERASED, offset, offset + FlashSize.sectorBytes);
    return true;
  }
}

/** What a board needs to take pushes. */
export interface PushFlash {
  readonly configSector: SimulatedFlash;
  readonly slots: SimulatedFlash;
}
