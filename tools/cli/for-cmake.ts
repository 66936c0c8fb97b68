/** What dot3's own CMake files ask of it whenever a project is configured. Nobody types these. */
import type { Command } from 'commander';
import type { BoardChoice } from '../firmware/board-sources.ts';
import type { FirmwareEngine } from '../firmware/boards.ts';
import { engineOption } from './firmware-options.ts';

interface Destination {
  readonly engine: FirmwareEngine;
  readonly folder: string;
}

export function register(program: Command): void {
  const parent = program.command('for-cmake', { hidden: true });
  const step = (name: string): Command =>
    parent.command(name).addOption(engineOption()).requiredOption('--folder <folder>');

  step('engine')
    .argument('[core]')
    .action(async (core: string | undefined, { engine, folder }: Destination) => {
      const { writeEngineSources } = await import('../firmware/engine-sources.ts');
      writeEngineSources(engine, folder, core);
    });

  step('objects')
    .argument('<config>')
    .action(async (config: string, { engine, folder }: Destination) => {
      const { writeObjectSources } = await import('../firmware/object-sources.ts');
      await writeObjectSources(engine, folder, config);
    });

  step('board')
    .requiredOption('--board <name>')
    .requiredOption('--platform <name>')
    .option('--runs-apps', '', false)
    .option('--own-mbedtls', '', false)
    .option('--idf-version <version>', '', '')
    .option('--pico-sdk <folder>', '', '')
    .option('--lwip <folder>', '', '')
    .option('--mbedtls <folder>', '', '')
    .action(async (choice: BoardChoice) => {
      const { writeBoardSources } = await import('../firmware/board-sources.ts');
      await writeBoardSources(choice);
    });
}
