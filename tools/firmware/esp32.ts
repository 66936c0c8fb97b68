/** Builds and provisions the firmware of the ESP32 boards. */
import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { writeIfChanged } from '../../lib/files.ts';
import { ROOT } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';
import { shellWord } from '../../lib/shell-word.ts';
import { withLock } from '../../lib/lock.ts';
import { type Esp32Board, type FirmwareEngine, kconfigName } from './boards.ts';
import { cmakePath } from './cmake-import.ts';
import { workFolder } from '../../lib/cache.ts';
import { findIdf, runIdf } from './esp32-idf.ts';
import { mergeBuild, partition, partitionOffset, putConfig } from './esp32-image.ts';
import type { Progress } from './progress.ts';
import { savePrivately } from './provision.ts';
import { checkServes, describeFirmware, requireRecord } from './record.ts';

const PROJECT = join(ROOT, 'boards', 'esp32', 'firmware');
const MOST_FLASH_BYTES = 16 * 1024 * 1024;
/** As in the project's partitions.csv. */
const OWN_CONFIG_OFFSET = '0x9000';

export interface Esp32Build {
  readonly board: Esp32Board;
  readonly engine: FirmwareEngine;
  readonly configImage: Uint8Array;
  readonly appImage?: Uint8Array;
  /** For the aot engine: holds the C of that application. */
  readonly appFolder?: string;
  /** Holds the generated C of the user's own objects. */
  readonly objectsFolder?: string;
  readonly sources?: readonly string[];
  readonly out: string;
  readonly progress?: Progress;
}

function flashCommand(offset: string, file: string): string {
  return `  esptool.py --chip esp32 write_flash ${offset} ${shellWord(file)}`;
}

function sdkconfigDefaults({ board, engine, sources = [], appImage }: Esp32Build): string {
  const choice = (name: string): string => `CONFIG_${kconfigName(name)}=y`;
  const common = readFileSync(join(PROJECT, 'sdkconfig.defaults'), 'utf8');
  // The user's C may use the legacy I2C or ADC driver, which cannot be linked beside the new ones.
  const app = appImage || sources.length === 0 ? ['app'] : [];
  return `${[common, ...[`board-${board}`, `engine-${engine}`, ...app].map(choice)].join('\n')}\n`;
}

/** Writes one file to flash at address 0. Returns what to tell the user. */
export async function buildEsp32(build: Esp32Build): Promise<string> {
  const { board, engine, out, objectsFolder, sources = [] } = build;
  const idf = findIdf();
  if (/\.uf2$/i.test(out)) throw new UserError('an ESP32 takes no UF2 file: use --out dot3.bin');
  // ESP-IDF reads the defaults only once in a build folder, so each set of them has its own.
  const defaults = sdkconfigDefaults(build);
  const folder = workFolder(board, defaults, idf.version, process.env.IDF_PATH ?? '');

  // The credentials are added afterwards, and never reach the build folder.
  const image = await withLock(folder, async () => {
    const defaultsFile = join(folder, 'sdkconfig.defaults');
    writeIfChanged(defaultsFile, defaults);
    const variables = {
      SDKCONFIG: [join(folder, 'sdkconfig')],
      SDKCONFIG_DEFAULTS: [defaultsFile],
      DOT3_NODE: [process.execPath],
      DOT3_OBJECTS_FOLDER: objectsFolder === undefined ? [] : [objectsFolder],
      DOT3_APP_FOLDER: build.appFolder === undefined ? [] : [build.appFolder],
      DOT3_USER_SOURCES: sources,
    };
    const definitions = Object.entries(variables).map(
      ([name, paths]) => `-D${name}=${paths.map((path) => cmakePath(resolve(path))).join(';')}`,
    );
    const output = join(folder, 'build');
    await runIdf(idf, ['-C', PROJECT, '-B', output, ...definitions, 'build'], build.progress);
    return mergeBuild(output);
  });
  const record = requireRecord(image, 'what ESP-IDF built');
  putConfig(image, build.configImage, build.appImage);
  savePrivately(out, image);
  return `Wrote ${out} for ${board} (${engine}): ${Math.ceil(image.length / 1024)} KB of flash.
${describeFirmware(record)}

Flash it, which keeps the board's stored state:
${flashCommand('0', out)}`;
}

/** Whether the file is ESP32 firmware with a place for the configuration. */
export function isEsp32Image(path: string): boolean {
  try {
    const file = statSync(path);
    const plausible = file.isFile() && file.size <= MOST_FLASH_BYTES;
    return plausible && partitionOffset(readFileSync(path), 'dot3_config') !== undefined;
  } catch {
    return false;
  }
}

export interface Esp32Provision {
  /** A file that `isEsp32Image`. Without it the output is the configuration alone. */
  readonly firmware?: string;
  readonly configImage: Uint8Array;
  readonly appImage?: Uint8Array;
  /** The dispatch table of the user's own objects, which the firmware must already hold. */
  readonly objectsTable?: Uint8Array;
  readonly out: string;
}

/** Needs no ESP-IDF. Returns what to tell the user. */
export function provisionEsp32({
  firmware,
  configImage,
  appImage,
  objectsTable,
  out,
}: Esp32Provision): string {
  if (firmware === undefined) {
    // In the project's partitions.csv the one follows the other.
    const app = appImage ? [partition('dot3_app', appImage)] : [];
    savePrivately(out, Buffer.concat([partition('dot3_config', configImage), ...app]));
    return `Wrote ${out} with the configuration alone. For a board with dot3's own firmware:
${flashCommand(OWN_CONFIG_OFFSET, out)}`;
  }
  const image = readFileSync(firmware);
  const record = requireRecord(image, firmware);
  checkServes(record, appImage, objectsTable);
  putConfig(image, configImage, appImage);
  savePrivately(out, image);
  return `Wrote ${out} with the firmware and the configuration.
${describeFirmware(record)}

Flash it, which keeps the board's stored state:
${flashCommand('0', out)}`;
}
