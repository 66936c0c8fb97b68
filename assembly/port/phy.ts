// The PHY's registers, by IEEE 802.3 clause 22.
import { Capability, host, MauStatus, Mode, PortState, RemoteFault, Switch } from '../generated';
import {
  BASE_PAGE,
  gather,
  GIGABIT,
  GIGABIT_CONTROL,
  GIGABIT_STATUS,
  isFullDuplex,
  spread,
} from './abilities';
import { abilitiesOf, can, hostNumber } from './port';

export const enum Register {
  control = 0,
  status = 1,
  advertisement = 4,
  partnerAbility = 5,
  expansion = 6,
  gigabitControl = 9,
  gigabitStatus = 10,
}

export const enum Control {
  speed1000 = 1 << 6,
  fullDuplex = 1 << 8,
  restartAutoneg = 1 << 9,
  isolate = 1 << 10,
  powerDown = 1 << 11,
  autoneg = 1 << 12,
  speed100 = 1 << 13,
  loopback = 1 << 14,
  reset = 1 << 15,
}

export const enum StatusBit {
  jabber = 1 << 1,
  link = 1 << 2,
  remoteFault = 1 << 4,
  autonegComplete = 1 << 5,
}

export const enum Expansion {
  partnerNegotiates = 1 << 0,
  parallelDetectionFault = 1 << 4,
}

const IEEE_802_3_SELECTOR: u32 = 1;
const PAGE_REMOTE_FAULT: u32 = 1 << 13;
const STATE_BITS = Control.isolate | Control.powerDown | Control.autoneg | Control.loopback;
const MODE_BITS = Control.speed1000 | Control.speed100 | Control.fullDuplex;

/** Negative when the chip does not answer. */
export function readRegister(port: PortState, register: Register): i32 {
  return host.phyRead(hostNumber(port), register);
}

export function writeRegister(port: PortState, register: Register, value: u32): void {
  host.phyWrite(hostNumber(port), register, value);
}

/** Returns whether it had to write. */
function ensureRegister(port: PortState, register: Register, value: u32): bool {
  if (readRegister(port, register) === <i32>value) return false;
  writeRegister(port, register, value);
  return true;
}

/** Returns whether the advertisement changed. */
function advertise(port: PortState): bool {
  if (!can(port, Capability.advertise)) return false;
  const fault = port.remoteFaultAdvertised === RemoteFault.noError ? 0 : PAGE_REMOTE_FAULT;
  const page = spread(port.advertised, BASE_PAGE) | fault | IEEE_802_3_SELECTOR;
  const changed = ensureRegister(port, Register.advertisement, page);
  if (!(abilitiesOf(port) & GIGABIT)) return changed;
  const gigabit = spread(port.advertised, GIGABIT_CONTROL);
  return ensureRegister(port, Register.gigabitControl, gigabit) || changed;
}

function forcedBits(mode: u32): u32 {
  const duplex = isFullDuplex(mode) ? Control.fullDuplex : 0;
  if (mode >= Mode.half1000) return Control.speed1000 | duplex;
  return mode >= Mode.half100 ? Control.speed100 | duplex : duplex;
}

/** Brings the PHY in line with the settings. It writes only what differs, to spare the link. */
export function programPhy(port: PortState, restart: bool): void {
  if (can(port, Capability.observed)) return;
  if (advertise(port)) restart = true;
  const negotiates = port.autonegAdmin === Switch.enabled;
  let wanted = negotiates ? <u32>Control.autoneg : forcedBits(port.defaultMode);
  if (port.mauStatus === MauStatus.standby) wanted |= Control.isolate;
  if (port.mauStatus === MauStatus.shutdown) wanted |= Control.powerDown;

  const compared: u32 = negotiates ? STATE_BITS : STATE_BITS | MODE_BITS;
  const difference = (readRegister(port, Register.control) & compared) ^ wanted;
  // Standby alone leaves the link as it is.
  if (difference & ~Control.isolate) restart = true;
  if (restart && negotiates && !(wanted & Control.powerDown)) wanted |= Control.restartAutoneg;
  if (difference || wanted & Control.restartAutoneg) writeRegister(port, Register.control, wanted);
}

function readOrZero(port: PortState, register: Register): u32 {
  return max(readRegister(port, register), 0);
}

function seesPartner(port: PortState): bool {
  const listens = port.autonegAdmin === Switch.enabled && port.mauStatus !== MauStatus.shutdown;
  return listens && can(port, Capability.partnerAbilities);
}

export function readExpansion(port: PortState): u32 {
  return seesPartner(port) ? readOrZero(port, Register.expansion) : 0;
}

/** Reads what the partner offered in the last negotiation, whether or not a link came of it. */
export function readPartner(port: PortState): void {
  port.received = 0;
  port.partnerFault = 0;
  if (!(port.expansion & Expansion.partnerNegotiates)) return;
  const page = readOrZero(port, Register.partnerAbility);
  port.received = gather(page, BASE_PAGE);
  port.partnerFault = page & PAGE_REMOTE_FAULT;
  if (abilitiesOf(port) & GIGABIT) {
    port.received |= gather(readOrZero(port, Register.gigabitStatus), GIGABIT_STATUS);
  }
}
