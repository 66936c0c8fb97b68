// What every part of the port logic asks of a port.
import { PortDescription, PortState } from '../generated';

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

/** The host counts ports from 0. */
export function hostNumber(port: PortState): u32 {
  return port.ifIndex - 1;
}

export function isResetting(port: PortState): bool {
  return port.phase === Phase.poweredOff || port.phase === Phase.resetting;
}
