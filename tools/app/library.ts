/** The source of what an application can import from dot3. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemblyOffers } from '../../codegen/abi.ts';
import { ROOT } from '../../lib/paths.ts';

export const LIBRARY_SOURCES = join(ROOT, 'assembly', 'app');

/** "dot3/board": what is written by hand, and the calls that the ABI offers as they are. */
export function boardSource(): string {
  return readFileSync(join(LIBRARY_SOURCES, 'board.ts'), 'utf8') + assemblyOffers();
}
