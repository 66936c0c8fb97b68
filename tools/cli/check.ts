import type { Command } from 'commander';
import colors from 'picocolors';
import { loadConfig } from '../config/index.ts';
import { jsonSchema } from '../config/json-schema.ts';
import { summary, warnings } from '../config/summary.ts';

export function register(program: Command): void {
  program
    .command('check')
    .description('check a configuration and say what it does, without its secrets')
    .argument('[file]', 'the configuration', 'dot3.json')
    .option('--schema', 'print the JSON schema for editors instead')
    .addHelpText('after', '\nExample:\n  dot3 check board.json')
    .action(check);
}

function check(file: string, options: { schema?: boolean }): void {
  if (options.schema) {
    console.log(JSON.stringify(jsonSchema(), undefined, 2));
    return;
  }
  const config = loadConfig(file);
  console.log(`The configuration is ${colors.green('valid')}.`);
  for (const line of summary(config)) console.log(`  ${line}`);
  for (const warning of warnings(config)) console.error(`${colors.yellow('warning')}: ${warning}`);
}
