/** Tests build what they need, under a lock. Built here, none of it counts against a time-out. */
import { CORE_WASM } from '../../lib/paths.ts';
import { loadAddon } from '../../sim/addon/addon.ts';
import { loadAppEngine, loadEngine } from '../../sim/addon/engines.ts';
import { FIRMWARE_ENGINES, PICO_BOARDS, type PicoBoard } from '../../tools/firmware/boards.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';

/** Engine by engine, since a build folder holds the objects of one at a time. */
async function buildShippingImages(): Promise<void> {
  for (const engine of FIRMWARE_ENGINES) {
    console.error(`dot3: building each board's firmware with ${engine}, unless it is there`);
    const boards = Object.keys(PICO_BOARDS) as PicoBoard[];
    await Promise.all(boards.map((board) => buildFirmware({ board, engine, warn: console.error })));
  }
}

export async function buildShared(): Promise<void> {
  loadAddon();
  loadEngine('wasm3', CORE_WASM);
  loadEngine('aot', CORE_WASM);
  loadAppEngine('wasm3', new Uint8Array());
  await buildShippingImages();
}
