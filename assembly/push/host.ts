// What a push asks of the host, which holds the images.
import { host, PushCommand, PushLimit, PushRefusal } from '../generated';

/** Takes a PushCommand that carries no data, and returns a PushRefusal. */
export function askHost(command: u32, number: u32 = 0): u32 {
  return <u32>host.push(command, number, 0, 0);
}

/** Writes the ticket of the push that runs, if one does. Returns a PushState. */
export function describePush(ticket: usize): u32 {
  return <u32>host.push(PushCommand.describe, 0, ticket, PushLimit.ticketBytes);
}

/** Returns a PushRefusal. */
export function writePiece(offset: u32, piece: usize, length: u32): u32 {
  return <u32>host.push(PushCommand.write, offset, piece, length);
}

export function readImage(offset: u32, into: usize, length: u32): bool {
  return <u32>host.push(PushCommand.read, offset, into, length) === PushRefusal.none;
}
