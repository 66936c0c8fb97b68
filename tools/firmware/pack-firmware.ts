/** Run by `npm pack`: builds each Pico board's firmware for the package, or says why it cannot. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../lib/user-error.ts';
import { FIRMWARE_ENGINES, PICO_BOARDS, type PicoBoard } from './boards.ts';
import { FlashImage } from './flash-image.ts';
import { thirdPartyNotices } from './notices.ts';
import { FIRMWARE_FOLDER, packagedPath } from './packaged.ts';
import { buildFirmware } from './rp2040.ts';
import { findToolchain } from './toolchain.ts';

/** A tool or a source that is not to be had leaves firmware out, and does not stop the package. */
async function orLeftOut(what: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    console.error(`dot3: ${what} is left out of the package: ${error.message}`);
  }
}

await orLeftOut("the Pico boards' firmware", async () => {
  const notices = await thirdPartyNotices(findToolchain().compiler);
  mkdirSync(FIRMWARE_FOLDER, { recursive: true });
  writeFileSync(join(FIRMWARE_FOLDER, 'NOTICES.txt'), notices);
  for (const engine of FIRMWARE_ENGINES) {
    await orLeftOut(`the firmware with the ${engine} engine`, async () => {
      for (const board of Object.keys(PICO_BOARDS) as PicoBoard[]) {
        console.error(`dot3: building firmware for ${board} (${engine})`);
        const elf = await buildFirmware({ board, engine });
        writeFileSync(packagedPath(board, engine), FlashImage.fromElf(elf).toUf2());
      }
    });
  }
});
