import type { Command } from 'commander';
import { UserError } from '../../lib/user-error.ts';
import { loadConfig } from '../config/index.ts';
import { writeAppFiles } from '../app/files.ts';
import { writeOwnObjects } from '../generate/index.ts';
import { shellWord } from '../../lib/shell-word.ts';

export function register(program: Command): void {
  program
    .command('generate')
    .description("write the typings or the C, and the MIB, for a configuration's own objects")
    .option('--config <file>', 'the configuration', 'dot3.json')
    .option('--out <folder>', 'where to write', 'generated')
    .addHelpText('after', '\nExample:\n  dot3 generate --config board.json --out generated')
    .action(generate);
}

function generate({ config: file, out }: { config: string; out: string }): void {
  const config = loadConfig(file);
  const { app } = config;
  const paths = app
    ? writeAppFiles(out, config, app, [file])
    : writeOwnObjects(out, config, [file]);
  if (paths.length === 0) {
    throw new UserError(`${file} declares nothing under "objects"; docs/own-objects.md shows how`);
  }
  for (const path of paths) console.log(`Wrote ${path}`);
  if (app) console.log(`Next: edit ${app}, and try it: dot3 sim --config ${shellWord(file)}`);
  else console.log('Next: write the functions that dot3_objects.h declares.');
}
