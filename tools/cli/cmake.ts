import { dirname } from 'node:path';
import type { Command } from 'commander';
import { makeFolder, saveFiles } from '../../lib/output.ts';
import type { FirmwareEngine } from '../firmware/boards.ts';
import { cmakeImport } from '../firmware/cmake-import.ts';
import { findToolchain } from '../firmware/toolchain.ts';
import { engineOption } from './firmware-options.ts';

interface CmakeOptions {
  readonly engine: FirmwareEngine;
  readonly out: string;
}

export function register(program: Command): void {
  program
    .command('cmake')
    .description('write the file through which your own Pico SDK project finds dot3')
    .addOption(engineOption())
    .option('--out <file>', 'the file to write', 'dot3_import.cmake')
    .addHelpText('after', '\nExample:\n  dot3 cmake --engine aot --out dot3_import.cmake')
    .action(run);
}

async function run({ engine, out }: CmakeOptions): Promise<void> {
  findToolchain();
  const text = await cmakeImport(engine);
  makeFolder(dirname(out));
  saveFiles([{ path: out, content: text }]);
  console.log(`Wrote ${out}. Include it before project(), then call dot3_add_agent().`);
}
