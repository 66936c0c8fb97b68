import type { Command } from 'commander';
import { userObjectsTable } from '../config/index.ts';
import { isEsp32Image, provisionEsp32 } from '../firmware/esp32.ts';
import { FlashImage } from '../firmware/flash-image.ts';
import { boardOf } from '../firmware/inspect.ts';
import { configImage, loadBoardConfig, provision, savePrivately } from '../firmware/provision.ts';
import { boardIdOption, printNotes } from './firmware-options.ts';

interface ProvisionOptions {
  readonly config: string;
  readonly out: string;
  readonly boardId?: Uint8Array;
}

const EXAMPLES = `
Examples:
  dot3 provision dot3.uf2 --config rack2.json --out rack2.uf2    firmware and configuration
  dot3 provision --config rack2.json --out settings.uf2          for a board that has the firmware`;

export function register(program: Command): void {
  program
    .command('provision')
    .description("change a board's configuration, with no C toolchain")
    .argument(
      '[firmware]',
      'a UF2, ELF or ESP32 image; without it the image has only the configuration',
    )
    .option('--config <file>', 'the configuration', 'dot3.json')
    .requiredOption('--out <file>', 'the file to write: .uf2, or .bin for an ESP32')
    .addOption(boardIdOption())
    .addHelpText('after', EXAMPLES)
    .action(run);
}

function forRp2040(firmware: string | undefined, options: ProvisionOptions): void {
  const { out, boardId } = options;
  const base = firmware === undefined ? undefined : FlashImage.load(firmware);
  const config = loadBoardConfig(options.config, base && boardOf(base));
  savePrivately(out, provision(config, base, boardId).toUf2());
  printNotes(config, boardId);
  const content = base ? 'the firmware and the configuration' : 'the configuration alone';
  console.log(`Wrote ${out} with ${content}. The board keeps its stored state.`);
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
  const isEsp32 = firmware === undefined ? /\.bin$/i.test(options.out) : isEsp32Image(firmware);
  if (isEsp32) forEsp32(firmware, options);
  else forRp2040(firmware, options);
}
