/** Builds dot3's own firmware for a Pico board, from boards/rp2040. */
import { join, resolve } from 'node:path';
import { ROOT } from '../../host/paths.ts';
import { PICO_BOARDS, type PicoBoard } from './boards.ts';
import { cmakePath } from './cmake-import.ts';
import type { Elf } from './elf.ts';
import { buildProject, type Project } from './project.ts';

export interface FirmwareOptions extends Pick<Project, 'engine' | 'progress' | 'warn'> {
  readonly board: PicoBoard;
  /** The user's C files. */
  readonly sources?: readonly string[];
  /** Holds the C that was generated for the user's objects. */
  readonly objectsFolder?: string;
}

/** The executable has no configuration yet. */
export function buildFirmware(options: FirmwareOptions): Promise<Elf> {
  const { board, sources = [], objectsFolder = '' } = options;
  return buildProject({
    ...options,
    folder: join(ROOT, 'boards', 'rp2040', 'firmware'),
    target: 'firmware',
    processor: PICO_BOARDS[board].processor,
    variables: {
      BOARD: board,
      USER_SOURCES: sources.map((source) => cmakePath(resolve(source))).join(';'),
      OBJECTS: cmakePath(objectsFolder),
    },
  });
}
