import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import colors from 'picocolors';
import { MIB_FOLDER } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';
import { loadConfig } from '../config/index.ts';
import { mibFiles } from '../mibs/index.ts';
import { BANNER } from '../mibs/smi.ts';
import { protectInputs, saveInto } from '../../lib/output.ts';

interface Options {
  readonly config?: string;
  readonly out?: string;
  readonly own?: boolean;
}

const CONFIGURED_FOLDER = 'dot3-mibs';
const OWN_FOLDER = 'dot3-own-mibs';

export function register(program: Command): void {
  program
    .command('mibs')
    .description('print the folder of the MIB files, writing them for a configuration if given one')
    .option('--config <file>', 'use its enterprise arc, and add its own objects')
    .option('--own', "only dot3's modules and yours, to put beside the real standard ones")
    .option(
      '--out <folder>',
      `where to write (default with --own: ${OWN_FOLDER}; with --config: ${CONFIGURED_FOLDER})`,
    )
    .addHelpText(
      'after',
      `
Examples:
  snmpwalk -M "$(dot3 mibs)" -m ALL -v2c -c public 127.0.0.1:16100 dot3
  dot3 mibs --config board.json --out board-mibs
  dot3 mibs --own --out ~/.snmp/mibs`,
    )
    .action(mibs);
}

/** Who wrote the file, if it exists. */
function authorOf(path: string): 'dot3' | 'another' | undefined {
  if (!existsSync(path) || !statSync(path).isFile()) return undefined;
  return readFileSync(path, 'latin1').includes(BANNER) ? 'dot3' : 'another';
}

function warnOfSubsets(folder: string, written: object): void {
  const others = Object.keys(mibFiles()).filter((name) => !(name in written));
  const left = others.filter((name) => authorOf(join(folder, name)) === 'dot3');
  if (left.length === 0) return;
  const message = `${folder} still holds files from a whole set, which hide the real modules; remove ${left.join(' ')}`;
  console.error(`${colors.yellow('warning')}: ${message}`);
}

function write(folder: string, options: Options): void {
  const config = options.config === undefined ? undefined : loadConfig(options.config);
  const files = mibFiles(config, options);
  const paths = Object.keys(files).map((name) => join(folder, name));
  protectInputs(paths, [options.config ?? []].flat());
  const foreign = paths.find((path) => authorOf(path) === 'another');
  if (foreign !== undefined) {
    const remedy = options.own ? 'move it away' : 'beside the real modules, use --own';
    throw new UserError(`${foreign} is not dot3's and was left as it is; ${remedy}`);
  }
  saveInto(folder, files);
  if (options.own) warnOfSubsets(folder, files);
}

function mibs(options: Options): void {
  const isPlain = options.config === undefined && !options.own;
  const ofKind = options.own ? OWN_FOLDER : CONFIGURED_FOLDER;
  const folder = resolve(options.out ?? (isPlain ? MIB_FOLDER : ofKind));
  // An installed package has its own folder filled, and may be read-only.
  const isShipped = isPlain && folder === MIB_FOLDER && existsSync(folder);
  if (!isShipped) write(folder, options);
  console.log(folder);
}
