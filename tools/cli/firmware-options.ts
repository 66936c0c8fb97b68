/** What `build`, `provision`, `emulate` and `cmake` have in common. */
import { InvalidArgumentError, Option } from 'commander';
import colors from 'picocolors';
import type { Config } from '../config/index.ts';
import { FIRMWARE_ENGINES } from '../firmware/boards.ts';
import { BOARD_ID_BYTES } from '../firmware/inspect.ts';
import { boardNotes } from '../firmware/provision.ts';

function parseBoardId(text: string): Uint8Array {
  const id = Buffer.from(text, 'hex');
  if (text.length === 2 * BOARD_ID_BYTES && id.length === BOARD_ID_BYTES && id.some(Boolean)) {
    return id;
  }
  throw new InvalidArgumentError("It is the 16 hex digits that the board's serial log shows.");
}

export function boardIdOption(description = 'tie the image to one board'): Option {
  return new Option('--board-id <hex>', description).argParser(parseBoardId);
}

export function engineOption(): Option {
  return new Option('--engine <name>', 'what runs the core')
    .choices(FIRMWARE_ENGINES)
    .default('wasm3');
}

export function printNotes(config: Config, boardId?: Uint8Array): void {
  for (const note of boardNotes(config, boardId))
    console.error(`${colors.yellow('note')}: ${note}`);
}
