/** The status vectors that the ENC28J60 stores with each frame. Bits are those from 16 up. */
import { castOf, EtherType, Frame, Opcode, opcodeOf, typeOf } from '../../wire/frames.ts';
import type { TransmitOutcome, WireFrame } from '../../wire/wire.ts';

const bit = (position: number): number => 1 << (position - 16);

/** The two vectors agree on these. */
const Common = {
  lengthCheckError: bit(21),
  lengthOutOfRange: bit(22),
  multicast: bit(24),
  broadcast: bit(25),
} as const;

const RSV = {
  ...Common,
  crcError: bit(20),
  ok: bit(23),
  dribble: bit(26),
  control: bit(27),
  pause: bit(28),
  unknownOpcode: bit(29),
  vlan: bit(30),
} as const;

export const TSV = {
  ...Common,
  collisions: 0xf,
  done: bit(23),
  deferred: bit(26),
  excessiveDeferral: bit(27),
  excessiveCollisions: bit(28),
  lateCollision: bit(29),
  giant: bit(30),
} as const;

/** Bits 48 and up of the transmit vector. */
const TsvKind = { control: 0x01, pause: 0x02, vlan: 0x08 } as const;

export const TSV_BYTES = 7;
const EXCESSIVE_COLLISIONS = 16;

function commonBits(frame: Uint8Array): number {
  const cast = castOf(frame);
  const bits = cast === 'unicast' ? 0 : Common[cast];
  const field = typeOf(frame);
  if (field > Frame.maxDataBytes) return bits | Common.lengthOutOfRange;
  return field === frame.length - Frame.headerBytes ? bits : bits | Common.lengthCheckError;
}

export function receiveStatus({ bytes, badFcs, dribble, symbolError }: WireFrame): number {
  let bits = commonBits(bytes);
  if (badFcs) bits |= RSV.crcError;
  if (!badFcs && !symbolError) bits |= RSV.ok;
  if (dribble) bits |= RSV.dribble;
  if (typeOf(bytes) === EtherType.vlan) bits |= RSV.vlan;
  const opcode = opcodeOf(bytes);
  if (opcode === undefined) return bits;
  return bits | RSV.control | (opcode === Opcode.pause ? RSV.pause : RSV.unknownOpcode);
}

/** The count of collisions is promised only for a frame that got through; others show 0. */
export function outcomeBits(outcome: TransmitOutcome): number {
  let bits = outcome.aborted ? 0 : TSV.done | outcome.collisions;
  if (outcome.deferred && !outcome.excessiveDeferral) bits |= TSV.deferred;
  if (outcome.excessiveDeferral) bits |= TSV.excessiveDeferral;
  if (outcome.collisions >= EXCESSIVE_COLLISIONS) bits |= TSV.excessiveCollisions;
  if (outcome.lateCollision) bits |= TSV.lateCollision;
  return bits;
}

export function transmitVector(frame: Uint8Array, bits: number): Uint8Array {
  const length = frame.length + Frame.fcsBytes;
  const opcode = opcodeOf(frame);
  let kind = typeOf(frame) === EtherType.vlan ? TsvKind.vlan : 0;
  if (opcode !== undefined) kind |= TsvKind.control;
  if (opcode === Opcode.pause) kind |= TsvKind.pause;
  const words = [length, bits | commonBits(frame), length];
  return Uint8Array.from([...words.flatMap((word) => [word, word >> 8]), kind]);
}
