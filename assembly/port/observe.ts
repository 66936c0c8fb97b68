// A port that another driver runs. Its settings are read from it, and no Set changes them.
import { AdminStatus, Capability, MauStatus, Mode, PortState, Switch, Truth } from '../generated';
import { BASE_PAGE, gather } from './abilities';
import { STATUS_UNKNOWN } from './link';
import { Control, readRegister, Register } from './phy';
import { abilitiesOf, can } from './port';
import { showSettings } from './views';

function forcedModeOf(control: u32): u32 {
  let half = Mode.half10;
  if (control & Control.speed100) half = Mode.half100;
  if (control & Control.speed1000) half = Mode.half1000;
  return control & Control.fullDuplex ? half + 1 : half;
}

/** Makes the port's settings those that its owner has chosen. */
export function followOwner(port: PortState): void {
  const control = readRegister(port, Register.control);
  const hasPages = can(port, Capability.partnerAbilities);
  const page = hasPages ? readRegister(port, Register.advertisement) : 0;
  if (control < 0 || page < 0) return;
  const settings = <u32>((control << 16) | page);
  if (settings === port.ownerSettings && port.lastStatus !== STATUS_UNKNOWN) return;
  port.ownerSettings = settings;

  port.adminStatus = control & Control.powerDown ? AdminStatus.down : AdminStatus.up;
  port.mauStatus = MauStatus.operational;
  port.receiveEnabled = Truth.yes;
  port.transmitEnabled = Truth.yes;
  port.autonegAdmin = control & Control.autoneg ? Switch.enabled : Switch.disabled;
  if (!(control & Control.autoneg)) port.defaultMode = forcedModeOf(control);
  port.advertised = hasPages ? gather(page, BASE_PAGE) : abilitiesOf(port);
  showSettings(port);
  port.lastStatus = STATUS_UNKNOWN;
}
