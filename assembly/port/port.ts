// What every part of the port logic asks of a port.
import { Capability, MauStatus, MEDIA, MediumRow, PauseMode } from '../generated';
import { PortDescription, PortState } from '../generated';
import { GIGABIT } from './abilities';

/** What the PHY is being taken through. */
export const enum Phase {
  running,
  absent,
  poweredOff,
  resetting,
  testing,
}

/** What a Set asks for besides new settings. */
export const enum PortRequest {
  apply = 1 << 0,
  initializeMac = 1 << 1,
  clearCounters = 1 << 2,
  restartAutoneg = 1 << 3,
  resetMau = 1 << 4,
  claimTest = 1 << 5,
  startTest = 1 << 6,
  abortTest = 1 << 7,
  /** It names a link setting, though perhaps with the present value. */
  setLink = 1 << 8,
}

export function factsOf(port: PortState): PortDescription {
  return PortDescription.at(port.facts);
}

export function can(port: PortState, capability: u32): bool {
  return (factsOf(port).capabilities & capability) !== 0;
}

export function abilitiesOf(port: PortState): u32 {
  return factsOf(port).abilities;
}

/** `status` is operational, standby or shutdown. */
export function canEnter(port: PortState, status: u32): bool {
  if (status === MauStatus.operational) return true;
  return can(port, status === MauStatus.standby ? Capability.standby : Capability.shutdown);
}

/** RFC 3635: one-way PAUSE is for ports of 1000 Mb/s. */
export function canPause(port: PortState, mode: u32): bool {
  const isOneWay = mode === PauseMode.enabledXmit || mode === PauseMode.enabledRcv;
  return !isOneWay || (abilitiesOf(port) & GIGABIT) !== 0;
}

export function mediumOf(port: PortState): MediumRow {
  return MediumRow.at(MEDIA + (factsOf(port).medium - 1) * MediumRow.SIZE);
}

export function mediumIs(port: PortState, traits: u32): bool {
  return (mediumOf(port).traits & traits) !== 0;
}

/** The host counts ports from 0. */
export function hostNumber(port: PortState): u32 {
  return port.ifIndex - 1;
}

export function isResetting(port: PortState): bool {
  return port.phase === Phase.poweredOff || port.phase === Phase.resetting;
}
