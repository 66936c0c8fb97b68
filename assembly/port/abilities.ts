// One set of abilities, in the many forms that registers and MIB modules give it.
import { Ability, AutonegBit, Form, MauType, Mode, PauseMode, Technology } from '../generated';

export const TEN_MEGABITS = Ability.half10 | Ability.full10;
export const HUNDRED_MEGABITS = Ability.half100 | Ability.full100;
export const GIGABIT = Ability.half1000 | Ability.full1000;
export const SPEEDS = Ability.pause - 1;
export const FULL_DUPLEX = Ability.full10 | Ability.full100 | Ability.full1000;
const ABILITY_COUNT: u32 = 8;

// A form is a table with each Ability's bit in that form, in the order of Ability.
// Those of the MAU types depend on the medium, and are in its row.
const NONE = <u8>Form.none;
/** In the deprecated sums, power 0 is for whatever they cannot name. */
const OTHER_POWER: u8 = 0;

// prettier-ignore
export const SUM_POWERS = memory.data<u8>([
  <u8>MauType.t10BaseTHD, <u8>MauType.t10BaseTFD,
  <u8>MauType.t100BaseTXHD, <u8>MauType.t100BaseTXFD,
  OTHER_POWER, OTHER_POWER, NONE, NONE,
]);
// prettier-ignore
export const AUTONEG_BITS = memory.data<u8>([
  <u8>AutonegBit.b10baseT, <u8>AutonegBit.b10baseTFD,
  <u8>AutonegBit.b100baseTX, <u8>AutonegBit.b100baseTXFD,
  <u8>AutonegBit.b1000baseT, <u8>AutonegBit.b1000baseTFD,
  <u8>AutonegBit.bFdxPause, <u8>AutonegBit.bFdxAPause,
]);
// prettier-ignore
export const DRAFT_POWERS = memory.data<u8>([
  <u8>Technology.t10BaseT, <u8>Technology.t10BaseTFD,
  <u8>Technology.t100BaseTX, <u8>Technology.t100BaseTXFD,
  <u8>Technology.other, <u8>Technology.other, NONE, NONE,
]);
/** Clause 22 registers 4 and 5; then register 9; then register 10. */
export const BASE_PAGE = memory.data<u8>([5, 6, 7, 8, NONE, NONE, 10, 11]);
export const GIGABIT_CONTROL = memory.data<u8>([NONE, NONE, NONE, NONE, 8, 9, NONE, NONE]);
export const GIGABIT_STATUS = memory.data<u8>([NONE, NONE, NONE, NONE, 10, 11, NONE, NONE]);

/** From abilities to a form. */
export function spread(abilities: u32, form: usize): u32 {
  let value: u32 = 0;
  for (let position: u32 = 0; position < ABILITY_COUNT; position++) {
    const bit = load<u8>(form + position);
    if (bit !== NONE) value |= ((abilities >> position) & 1) << bit;
  }
  return value;
}

/** From a form to abilities. */
export function gather(value: u32, form: usize): u32 {
  let abilities: u32 = 0;
  for (let position: u32 = 0; position < ABILITY_COUNT; position++) {
    const bit = load<u8>(form + position);
    if (bit !== NONE) abilities |= ((value >> bit) & 1) << position;
  }
  return abilities;
}

/** A mode's number in a form, or 0 if it has none. */
export function numberIn(form: usize, mode: u32): u32 {
  if (mode === Mode.none) return 0;
  const number = load<u8>(form + mode - 1);
  return number === NONE ? 0 : number;
}

export function abilityOf(mode: u32): u32 {
  return (1 << mode) >> 1;
}

export function bestMode(abilities: u32): u32 {
  return 32 - clz(abilities & SPEEDS);
}

export function isFullDuplex(mode: u32): bool {
  return mode === Mode.full10 || mode === Mode.full100 || mode === Mode.full1000;
}

export function isTenMegabits(mode: u32): bool {
  return mode === Mode.half10 || mode === Mode.full10;
}

export function megabitsOf(mode: u32): u32 {
  if (mode >= Mode.half1000) return 1000;
  return mode >= Mode.half100 ? 100 : 10;
}

/** IEEE 802.3, table 28B-3. Returns a PauseMode. */
export function resolvePause(local: u32, partner: u32): u32 {
  if (local & partner & Ability.pause) return PauseMode.enabledXmitAndRcv;
  if (!(local & partner & Ability.asymmetricPause)) return PauseMode.disabled;
  if (partner & Ability.pause) return PauseMode.enabledXmit;
  return local & Ability.pause ? PauseMode.enabledRcv : PauseMode.disabled;
}

const FIRST_BIT: u32 = 0x80;

/** Makes a text of `length` bytes in SNMP's BITS order, where bit 0 is the first byte's highest. */
export function writeBits(text: usize, length: u32, bits: u64): void {
  store<u8>(text, length);
  memory.fill(text + 1, 0, length);
  for (let bit: u32 = 0; bit < length * 8; bit++, bits >>= 1) {
    const byte = text + 1 + (bit >> 3);
    if (bits & 1) store<u8>(byte, load<u8>(byte) | (FIRST_BIT >> (bit & 7)));
  }
}

/** Reads BITS. Any bit above 31 shows as bit 31, which no form of autonegotiation uses. */
export function readBits(content: usize, length: u32): u32 {
  let bits: u32 = 0;
  for (let bit: u32 = 0; bit < length * 8; bit++) {
    if (load<u8>(content + (bit >> 3)) & (FIRST_BIT >> (bit & 7))) bits |= 1 << min<u32>(bit, 31);
  }
  return bits;
}
