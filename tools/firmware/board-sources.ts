/** Run by CMake: writes the firmware's record, and the C of its board's descriptor, into a folder. */
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { esp32PinsHeader, picoBoardSource } from '../../codegen/board.ts';
import { firmwareRecordSource } from '../../codegen/firmware-record.ts';
import { choose } from '../../lib/choose.ts';
import { writeIfChanged } from '../../lib/files.ts';
import { UserError } from '../../lib/user-error.ts';
import { spiController } from '../config/pins.ts';
import { libraryVersions } from '../sources/index.ts';
import { ESP32_BOARDS, PICO_BOARDS } from './boards.ts';
import { PROCESSORS } from './processors.ts';

const TEXT = { type: 'string', default: '' } as const;
const SWITCH = { type: 'boolean', default: false } as const;

const { values: given } = parseArgs({
  options: {
    folder: TEXT,
    board: TEXT,
    engine: TEXT,
    'runs-apps': SWITCH,
    /** The SDK's PICO_PLATFORM, or ESP-IDF's IDF_TARGET. */
    platform: TEXT,
    'idf-version': TEXT,
    'pico-sdk': TEXT,
    lwip: TEXT,
    mbedtls: TEXT,
    'own-mbedtls': SWITCH,
  },
});
const facts = { board: given.board, engine: given.engine, runsApps: given['runs-apps'] };

function write(name: string, text: string): void {
  writeIfChanged(join(given.folder, name), text);
}

async function writeForPico(): Promise<void> {
  const { platform, lwip, mbedtls } = given;
  const board = choose('BOARD', given.board, PICO_BOARDS);
  const { sdkPlatform, sdkBoard } = PROCESSORS[board.processor];
  // The SDK has chosen its chip before project(), so all that is left to do is to say so.
  if (platform !== sdkPlatform) {
    throw new UserError(
      `${given.board} needs the platform ${sdkPlatform}, not ${platform}. ` +
        `Configure a new build folder with -DPICO_BOARD=${sdkBoard}`,
    );
  }
  const versions = await libraryVersions({ picoSdk: given['pico-sdk'], lwip, mbedtls });
  const libraries = {
    sdk: `Pico SDK ${versions.picoSdk}`,
    lwipVersion: versions.lwip,
    mbedtlsVersion: given['own-mbedtls'] ? undefined : versions.mbedtls,
  };
  write('record.c', firmwareRecordSource({ ...facts, ...libraries }));
  write('board.c', picoBoardSource(board, spiController(board.wiring)));
}

/** A board that has no descriptor goes by the name of its processor. */
function writeForEsp32(): void {
  const descriptor = given.board ? choose('board', given.board, ESP32_BOARDS) : undefined;
  const board = given.board || given.platform;
  write(
    'record.c',
    firmwareRecordSource({ ...facts, board, sdk: `ESP-IDF ${given['idf-version']}` }),
  );
  write('dot3_pins.h', esp32PinsHeader(descriptor));
}

try {
  if (given['idf-version']) writeForEsp32();
  else await writeForPico();
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(`dot3: ${error.message}`);
  process.exitCode = 1;
}
