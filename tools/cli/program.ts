/** The `dot3` command, for whoever has its words: main.ts, or a test. */
import { Command } from 'commander';
import { MANIFEST } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';

interface Subcommand {
  register(program: Command): void;
}

const SUBCOMMANDS: Readonly<Record<string, () => Promise<Subcommand>>> = {
  sim: () => import('./sim.ts'),
  init: () => import('./init.ts'),
  check: () => import('./check.ts'),
  build: () => import('./build.ts'),
  provision: () => import('./provision.ts'),
  push: () => import('./push.ts'),
  emulate: () => import('./emulate.ts'),
  cmake: () => import('./cmake.ts'),
  'for-cmake': () => import('./for-cmake.ts'),
  discover: () => import('./discover.ts'),
  status: () => import('./status.ts'),
  'cable-test': () => import('./cable-test.ts'),
  'import-mib': () => import('./import-mib.ts'),
  generate: () => import('./generate.ts'),
  mibs: () => import('./mibs.ts'),
  monitoring: () => import('./monitoring.ts'),
};

async function run(words: readonly string[]): Promise<void> {
  const { version, description } = MANIFEST;
  const program = new Command('dot3').description(description).version(version);
  program.showHelpAfterError('(add --help for usage and an example)');

  // Loading only the one that was asked for keeps start-up short.
  const all = Object.entries(SUBCOMMANDS);
  const asked = all.filter(([name]) => name === words[0]);
  for (const [, load] of asked.length > 0 ? asked : all) (await load()).register(program);
  await program.parseAsync(words, { from: 'user' });
}

/** Says why a command is refused, and then calls `onRefusal`. */
export async function runProgram(words: readonly string[], onRefusal: () => void): Promise<void> {
  try {
    await run(words);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    console.error(`dot3: ${error.message}`);
    onRefusal();
  }
}
