/** Generates for CMake the firmware's record, and the C of its board's descriptor. */
import { join } from 'node:path';
import { esp32PinsHeader, picoBoardSource } from '../../codegen/board.ts';
import { firmwareRecordSource } from '../../codegen/firmware-record.ts';
import { choose } from '../../lib/choose.ts';
import { writeIfChanged } from '../../lib/files.ts';
import { UserError } from '../../lib/user-error.ts';
import { spiController } from '../config/pins.ts';
import { libraryVersions } from '../sources/index.ts';
import { ESP32_BOARDS, PICO_BOARDS } from './boards.ts';
import { PROCESSORS } from './processors.ts';

export interface BoardChoice {
  readonly folder: string;
  readonly board: string;
  readonly engine: string;
  readonly runsApps: boolean;
  /** The SDK's PICO_PLATFORM, or ESP-IDF's IDF_TARGET. */
  readonly platform: string;
  readonly idfVersion: string;
  readonly picoSdk: string;
  readonly lwip: string;
  readonly mbedtls: string;
  readonly ownMbedtls: boolean;
}

type Files = Readonly<Record<string, string>>;

async function picoFiles(given: BoardChoice): Promise<Files> {
  const { platform } = given;
  const board = choose('BOARD', given.board, PICO_BOARDS);
  const { sdkPlatform, sdkBoard } = PROCESSORS[board.processor];
  // The SDK has chosen its chip before project(), so all that is left to do is to say so.
  if (platform !== sdkPlatform) {
    throw new UserError(
      `${given.board} needs the platform ${sdkPlatform}, not ${platform}. ` +
        `Configure a new build folder with -DPICO_BOARD=${sdkBoard}`,
    );
  }
  const versions = await libraryVersions(given);
  const libraries = {
    sdk: `Pico SDK ${versions.picoSdk}`,
    lwipVersion: versions.lwip,
    mbedtlsVersion: given.ownMbedtls ? undefined : versions.mbedtls,
  };
  return {
    'record.c': firmwareRecordSource({ ...given, ...libraries }),
    'board.c': picoBoardSource(board, spiController(board.wiring)),
  };
}

/** A board that has no descriptor goes by the name of its processor. */
function esp32Files(given: BoardChoice): Files {
  const descriptor = given.board ? choose('board', given.board, ESP32_BOARDS) : undefined;
  const board = given.board || given.platform;
  return {
    'record.c': firmwareRecordSource({ ...given, board, sdk: `ESP-IDF ${given.idfVersion}` }),
    'dot3_pins.h': esp32PinsHeader(descriptor),
  };
}

export async function writeBoardSources(given: BoardChoice): Promise<void> {
  const files = given.idfVersion ? esp32Files(given) : await picoFiles(given);
  for (const [name, text] of Object.entries(files)) writeIfChanged(join(given.folder, name), text);
}
