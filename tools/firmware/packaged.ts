/** The Pico boards' firmware as the package carries it, for those who have no cross compiler. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { IS_CHECKOUT, ROOT } from '../../lib/paths.ts';
import type { FirmwareEngine, PicoBoard } from './boards.ts';
import { FlashImage } from './flash-image.ts';

export const FIRMWARE_FOLDER = join(ROOT, 'build', 'firmware');

export function packagedPath(board: PicoBoard, engine: FirmwareEngine): string {
  return join(FIRMWARE_FOLDER, `${board}-${engine}.uf2`);
}

/** Never in a checkout, whose sources may be newer than what it last packed. */
export function packagedFirmware(board: PicoBoard, engine: FirmwareEngine): FlashImage | undefined {
  const path = packagedPath(board, engine);
  return !IS_CHECKOUT && existsSync(path) ? FlashImage.load(path) : undefined;
}
