/** What a board's flash holds when `dot3 emulate` starts it. */
import { UserError } from '../../lib/user-error.ts';
import type { PicoBoard } from '../firmware/boards.ts';
import { FlashImage } from '../firmware/flash-image.ts';
import { checkFitsBoard, checkProcessor } from '../firmware/inspect.ts';
import type { FlashFile } from './flash-file.ts';

function checked(image: FlashImage, file: string, board: PicoBoard): FlashImage {
  if (!image.sector(0)) {
    throw new UserError(`${file} holds no firmware; \`dot3 build\` makes an image that does`);
  }
  checkFitsBoard(image, file, board);
  const { missingForBoot } = image;
  if (missingForBoot) throw new UserError(`${file} has no ${missingForBoot}`);
  return image;
}

/** As in BOOTSEL mode, a UF2 replaces the sectors that it has data for, and the others stay. */
function copyOnto(kept: FlashImage, keptIn: string, file: string, board: PicoBoard): FlashImage {
  const image = FlashImage.load(file);
  checkProcessor(kept, keptIn, board);
  checkProcessor(image, file, board);
  if (image.sector(0)) checked(image, file, board);
  else checked(kept, keptIn, board);
  for (const [offset, bytes] of image.sectors) kept.write(offset, bytes);
  return kept;
}

export function imageToBoot(
  file: string | undefined,
  board: PicoBoard,
  flash?: FlashFile,
): FlashImage {
  if (flash?.content) {
    const { content, path } = flash;
    return file === undefined
      ? checked(content, path, board)
      : copyOnto(content, path, file, board);
  }
  if (file !== undefined) return checked(FlashImage.load(file), file, board);
  const lack = flash ? `${flash.path} holds no firmware yet` : 'there is nothing to boot';
  throw new UserError(`${lack}: name a UF2 file, such as the one that \`dot3 build\` makes`);
}
