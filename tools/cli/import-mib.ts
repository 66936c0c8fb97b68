import { statSync } from 'node:fs';
import type { Command } from 'commander';
import colors from 'picocolors';
import { UserError } from '../../lib/user-error.ts';
import { escapeControls } from '../input/problems.ts';
import { importMib, sectionText } from '../mib-import/index.ts';

interface Options {
  readonly mibDir?: string[];
  readonly only?: string[];
}

const EXAMPLES = `
What is mended or left out is named on standard error, with the reason.
If the module is too large, the parts that fit are listed as --only options.

Examples:
  dot3 import-mib UPS-MIB > ups.json
  dot3 import-mib HOST-RESOURCES-MIB --mib-dir /usr/share/snmp/mibs --only hrStorageTable`;

function folders(folder: string, earlier: string[] = []): string[] {
  return [...earlier, folder];
}

function names(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...list.split(',').map((name) => name.trim())];
}

export function register(program: Command): void {
  program
    .command('import-mib')
    .description('print a MIB module, or part of one, as the "objects" of a configuration')
    .argument('<file>', 'the module')
    .option(
      '--mib-dir <folder>',
      "where the modules that it imports are, besides the file's folder; may be repeated",
      folders,
    )
    .option(
      '--only <names>',
      'objects, tables, notifications or branches, with commas between them',
      names,
    )
    .addHelpText('after', EXAMPLES)
    .action(run);
}

function run(file: string, { mibDir = [], only }: Options): void {
  const missing = mibDir.find(
    (folder) => !statSync(folder, { throwIfNoEntry: false })?.isDirectory(),
  );
  if (missing !== undefined) throw new UserError(`--mib-dir ${missing}: no such folder`);
  const { section, notes } = importMib(file, { folders: mibDir, only });
  for (const note of notes) console.error(`${colors.yellow('note')}: ${escapeControls(note)}`);
  console.log(sectionText(section));
}
