import type { TestContext } from 'node:test';
import { startBoard, type Board, type BoardOptions } from '../../tools/api.ts';

/** A board on a free loopback port, which stops with the test. `public` reads and `private` writes. */
export async function boardFor(t: TestContext, options: BoardOptions = {}): Promise<Board> {
  const communities = options.config ? {} : { community: 'public', writeCommunity: 'private' };
  const board = await startBoard({ ...communities, ...options });
  t.after(() => board.stop());
  return board;
}

export async function commands(board: Board, ...lines: string[]): Promise<void> {
  for (const line of lines) await board.command(line);
}
