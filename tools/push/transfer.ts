/** Brings an image to a board, and has the board check it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { PushLimit } from '../../host/abi/push.ts';
import { UserError } from '../../lib/user-error.ts';
import { statusNumber } from '../codec/index.ts';
import type { Progress } from '../firmware/progress.ts';
import { isRefusal } from '../manager/errors.ts';
import { pieceRequests, stepRequest, type Turn } from './image.ts';
import { persistently, refusalText, type RemoteBoard } from './remote-board.ts';

const NOT_OUR_TURN = statusNumber('inconsistentValue');
const DECLINED = [statusNumber('wrongValue'), statusNumber('commitFailed')];

/** Longer than a manager that has gone away keeps its turn. */
const WAIT_SECONDS = 2 * PushLimit.silenceSeconds;
const RETRY_MILLISECONDS = 1000;

export const BUSY = 'another push is under way; try again when it is over';

/** The board has said no, and has not changed. */
export class Declined extends UserError {}

/** Returns false if it is not this manager's turn. */
async function offer(board: RemoteBoard, request: Buffer): Promise<boolean> {
  try {
    await board.request(request);
    return true;
  } catch (error) {
    if (isRefusal(error, NOT_OUR_TURN)) return false;
    if (!DECLINED.some((status) => isRefusal(error, status))) throw error;
    const status = await persistently(() => board.status()).catch(() => undefined);
    const reason = status && refusalText(status.refusal);
    throw new Declined(`refused, and nothing has changed: ${reason ?? 'it gave no reason'}`);
  }
}

export async function takeStep(board: RemoteBoard, request: Buffer): Promise<void> {
  if (await offer(board, request)) return;
  throw new UserError('it has restarted, or another push has taken its place');
}

/** Waits for a manager that has gone silent, but gives way to one that begins or goes on. */
async function begin(board: RemoteBoard, turn: Turn, length: number): Promise<void> {
  const request = stepRequest('begin', turn, length);
  for (let waited = 0; !(await persistently(() => offer(board, request))); waited++) {
    const { session } = await persistently(() => board.status());
    if (session !== turn.session || waited === WAIT_SECONDS) throw new Declined(BUSY);
    await sleep(RETRY_MILLISECONDS);
  }
}

export async function sendImage(
  board: RemoteBoard,
  turn: Turn,
  image: Uint8Array,
  progress: Progress,
): Promise<void> {
  await begin(board, turn, image.length);
  const pieces = pieceRequests(image, turn);
  for (const [at, piece] of pieces.entries()) {
    progress(at / pieces.length);
    await persistently(() => takeStep(board, piece));
  }
  progress(1);
}
