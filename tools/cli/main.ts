import { Command } from 'commander';
import { IS_CHECKOUT, MANIFEST } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';

/** Each has a file beside this one that exports `register(program)`. */
const SUBCOMMANDS = [
  'sim',
  'init',
  'check',
  'build',
  'provision',
  'push',
  'emulate',
  'cmake',
  'discover',
  'status',
  'cable-test',
  'import-mib',
  'generate',
  'mibs',
  'monitoring',
];

interface Subcommand {
  register(program: Command): void;
}

async function main(): Promise<void> {
  const { version, description } = MANIFEST;
  const program = new Command('dot3').description(description).version(version);
  program.showHelpAfterError('(add --help for usage and an example)');

  // Loading only the one that was asked for keeps start-up short.
  const asked = SUBCOMMANDS.filter((name) => name === process.argv[2]);
  const extension = IS_CHECKOUT ? 'ts' : 'js';
  for (const name of asked.length > 0 ? asked : SUBCOMMANDS) {
    const subcommand = (await import(`./${name}.${extension}`)) as Subcommand;
    subcommand.register(program);
  }
  await program.parseAsync();
}

try {
  await main();
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(`dot3: ${error.message}`);
  process.exit(1);
}
