/** Builds dot3's own firmware for a Pico board, from boards/rp2040. */
import { join, resolve } from 'node:path';
import { ROOT } from '../../lib/paths.ts';
import { PICO_BOARDS, type PicoBoard } from './boards.ts';
import { cmakePath } from './cmake-import.ts';
import type { Elf } from './elf.ts';
import { assemble, isPioProgram } from './pio.ts';
import { buildProject, type Project } from './project.ts';

export interface FirmwareOptions extends Pick<Project, 'engine' | 'progress' | 'warn'> {
  readonly board: PicoBoard;
  /** The user's C files and .pio programs. */
  readonly sources?: readonly string[];
  /** Holds the C that was generated for the user's objects. */
  readonly objectsFolder?: string;
  /** For the aot engine: holds the C of the user's application. */
  readonly appFolder?: string;
  /** For tests: a .wasm file to run in place of the core. */
  readonly core?: string;
}

/** The executable has no configuration yet. */
export async function buildFirmware(options: FirmwareOptions): Promise<Elf> {
  const { board, objectsFolder = '' } = options;
  const { processor } = PICO_BOARDS[board];
  const paths = [...new Set(options.sources?.map((source) => resolve(source)))];
  const programs = paths.filter(isPioProgram);
  const sources = paths.filter((path) => !isPioProgram(path));
  const pioFolder = programs.length > 0 ? await assemble(programs, processor) : '';
  return buildProject({
    ...options,
    folder: join(ROOT, 'boards', 'rp2040', 'firmware'),
    target: 'firmware',
    processor,
    inputs: [options.core, options.appFolder, options.objectsFolder].flatMap((path) => path ?? []),
    hasUnknownInputs: paths.length > 0,
    variables: {
      BOARD: board,
      USER_SOURCES: sources.map(cmakePath).join(';'),
      PIO_HEADERS: cmakePath(pioFolder),
      DOT3_TEST_CORE: cmakePath(options.core ?? ''),
      APP_FOLDER: cmakePath(options.appFolder ?? ''),
      OBJECTS: cmakePath(objectsFolder),
    },
  });
}
