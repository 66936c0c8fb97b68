import type { Command } from 'commander';
import { UserError } from '../../host/user-error.ts';
import { loadConfig } from '../config/index.ts';
import { writeOwnObjects } from '../objects/index.ts';

export function register(program: Command): void {
  program
    .command('generate')
    .description('write the C and the MIB for the objects that a configuration declares')
    .option('--config <file>', 'the configuration', 'dot3.json')
    .option('--out <folder>', 'where to write', 'generated')
    .addHelpText('after', '\nExample:\n  dot3 generate --config board.json --out generated')
    .action(generate);
}

function generate({ config: file, out }: { config: string; out: string }): void {
  const config = loadConfig(file);
  const paths = writeOwnObjects(out, config, [file]);
  if (paths.length === 0) {
    throw new UserError(`${file} declares nothing under "objects"; docs/own-objects.md shows how`);
  }
  for (const path of paths) console.log(`Wrote ${path}`);
  console.log('Next: write the functions that dot3_objects.h declares.');
}
