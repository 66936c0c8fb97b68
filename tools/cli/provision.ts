import { type Command, Option } from 'commander';
import { UserError } from '../../host/user-error.ts';
import { userObjectsTable } from '../config/index.ts';
import { PICO_BOARDS, type PicoBoard } from '../firmware/boards.ts';
import { isEsp32Image, provisionEsp32 } from '../firmware/esp32.ts';
import { FlashImage } from '../firmware/flash-image.ts';
import { boardOf, checkFitsBoard } from '../firmware/inspect.ts';
import { PROCESSORS } from '../firmware/processors.ts';
import { configImage, loadBoardConfig, provision, savePrivately } from '../firmware/provision.ts';
import { checkOutput } from '../output.ts';
import { boardIdOption, printNotes } from './firmware-options.ts';

interface ProvisionOptions {
  readonly board?: PicoBoard;
  readonly config: string;
  readonly out: string;
  readonly boardId?: Uint8Array;
}

const STATE_STAYS = 'The board keeps its stored state.';
const EXAMPLES = `
Examples:
  dot3 provision dot3.uf2 --config rack2.json --out rack2.uf2    firmware and configuration
  dot3 provision --config rack2.json --out settings.uf2          for a board that has the firmware
  dot3 provision --board w5500-evb-pico2 --out settings.uf2      the same, for an RP2350`;

export function register(program: Command): void {
  program
    .command('provision')
    .description("change a board's configuration, with no C toolchain")
    .argument(
      '[firmware]',
      'a UF2, ELF or ESP32 image; without it the image has only the configuration',
    )
    .addOption(
      new Option(
        '--board <name>',
        "the Pico board (default: the firmware's, or else one with an RP2040)",
      ).choices(Object.keys(PICO_BOARDS)),
    )
    .option('--config <file>', 'the configuration', 'dot3.json')
    .requiredOption('--out <file>', 'the file to write: .uf2, or .bin for an ESP32')
    .addOption(boardIdOption())
    .addHelpText('after', EXAMPLES)
    .action(run);
}

function withFirmware(file: string, options: ProvisionOptions): void {
  const { board, out, boardId } = options;
  const firmware = FlashImage.load(file);
  if (board) checkFitsBoard(firmware, file, board);
  const config = loadBoardConfig(options.config, boardOf(firmware));
  savePrivately(out, provision(config, firmware, boardId).toUf2());
  printNotes(config, boardId);
  console.log(`Wrote ${out} with the firmware and the configuration. ${STATE_STAYS}`);
}

function withoutFirmware(options: ProvisionOptions): void {
  const { board, out, boardId } = options;
  const processor = board ? PICO_BOARDS[board].processor : 'rp2040';
  const config = loadBoardConfig(options.config, board);
  savePrivately(out, provision(config, processor, boardId).toUf2());
  printNotes(config, boardId);
  const { title } = PROCESSORS[processor];
  console.log(`Wrote ${out} with the configuration alone, for an ${title}. ${STATE_STAYS}`);
  // A boot ROM passes over another processor's file without a word.
  if (!board) console.log('An RP2350 ignores this file: for one, add --board w5500-evb-pico2.');
}

function forEsp32(firmware: string | undefined, options: ProvisionOptions): void {
  const { out, boardId } = options;
  const config = loadBoardConfig(options.config);
  const image = configImage(config, boardId);
  const objectsTable = userObjectsTable(config);
  console.log(provisionEsp32({ firmware, configImage: image, objectsTable, out }));
  printNotes(config, boardId);
}

function run(firmware: string | undefined, options: ProvisionOptions): void {
  checkOutput(options.out, [options.config, firmware ?? []].flat());
  const isEsp32 = firmware === undefined ? /\.bin$/i.test(options.out) : isEsp32Image(firmware);
  if (isEsp32 && options.board) {
    const file = firmware ?? options.out;
    throw new UserError(`${file} is for an ESP32, but --board ${options.board} takes a UF2 file`);
  }
  if (isEsp32) forEsp32(firmware, options);
  else if (firmware === undefined) withoutFirmware(options);
  else withFirmware(firmware, options);
}
