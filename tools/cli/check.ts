import type { Command } from 'commander';
import colors from 'picocolors';
import { UserError } from '../../lib/user-error.ts';
import { openConfig } from '../config/index.ts';
import { jsonSchema } from '../config/json-schema.ts';
import { summary, warnings } from '../config/summary.ts';
import { compileApp } from '../app/compile.ts';

const DEFAULT_FILE = 'dot3.json';

export function register(program: Command): void {
  program
    .command('check')
    .description('check a configuration and say what it does, without its secrets')
    .argument('[file]', `the configuration (default: ${DEFAULT_FILE})`)
    .option('--config <file>', 'the same, as the other commands take it')
    .option('--schema', 'print the JSON schema for editors instead')
    .addHelpText('after', '\nExample:\n  dot3 check board.json')
    .action(check);
}

async function check(
  file: string | undefined,
  options: { config?: string; schema?: boolean },
): Promise<void> {
  if (options.schema) {
    console.log(JSON.stringify(jsonSchema(), undefined, 2));
    return;
  }
  const path = options.config ?? file ?? DEFAULT_FILE;
  if (file !== undefined && file !== path) {
    throw new UserError(`name one configuration, not both ${file} and --config ${path}`);
  }
  const { config, refuse } = openConfig(path);
  const app = await compileApp({ config, refuse });
  console.log(`The configuration is ${colors.green('valid')}.`);
  for (const line of summary(config, app?.image)) console.log(`  ${line}`);
  for (const warning of warnings(config)) console.error(`${colors.yellow('warning')}: ${warning}`);
}
