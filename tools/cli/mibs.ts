import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { MIB_FOLDER } from '../../host/paths.ts';
import { loadConfig } from '../config/index.ts';
import { writeMibs } from '../mibs/index.ts';
import { writingTo } from './write-failure.ts';

const CONFIGURED_FOLDER = 'dot3-mibs';

export function register(program: Command): void {
  program
    .command('mibs')
    .description('print the folder of the MIB files, writing them for a configuration if given one')
    .option('--config <file>', 'use its enterprise arc, and add its own objects')
    .option('--out <folder>', `where to write (default with --config: ${CONFIGURED_FOLDER})`)
    .addHelpText(
      'after',
      `
Examples:
  snmpwalk -M "$(dot3 mibs)" -m ALL -v2c -c public 127.0.0.1:16100 dot3
  dot3 mibs --config board.json --out board-mibs`,
    )
    .action(mibs);
}

function mibs(options: { config?: string; out?: string }): void {
  const config = options.config === undefined ? undefined : loadConfig(options.config);
  const folder = resolve(options.out ?? (config ? CONFIGURED_FOLDER : MIB_FOLDER));
  // An installed package has its own folder filled, and may be read-only.
  const isShipped = folder === MIB_FOLDER && !config && existsSync(folder);
  if (!isShipped) writingTo(folder, () => writeMibs(folder, config));
  console.log(folder);
}
