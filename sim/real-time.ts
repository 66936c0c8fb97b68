/** Puts a simulated board on the wall clock and behind a UDP port. */
import type { SimulatedBoard } from './board.ts';
import { MICROSECONDS_PER_MILLISECOND } from './wire/clock.ts';
import type { UdpEndpoint } from './udp.ts';

const OUT_OF_BAND = 0;

/**
 * The board catches up with the clock before each request, and every `idleMilliseconds` without
 * one. Returns a function that stops the timer.
 */
export function runInRealTime(
  board: SimulatedBoard,
  endpoint: UdpEndpoint,
  idleMilliseconds: number,
): () => void {
  let caughtUpTo = Math.floor(performance.now());

  function catchUp(): void {
    const elapsed = Math.floor(performance.now()) - caughtUpTo;
    if (elapsed === 0) return;
    caughtUpTo += elapsed;
    board.elapse(elapsed * MICROSECONDS_PER_MILLISECOND);
  }

  endpoint.serve((request, sourceAddress) => {
    catchUp();
    return board.receive(request, sourceAddress, OUT_OF_BAND, false);
  });
  const timer = setInterval(catchUp, idleMilliseconds);
  return () => clearInterval(timer);
}
