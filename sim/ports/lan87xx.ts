/** The C drivers of an ESP32 board's port, on models of its MAC and its PHY. */
import { type Handle, loadAddon } from '../addon/addon.ts';
import { NativePort } from '../addon/native-port.ts';
import { Esp32EmacModel } from '../chips/esp32-emac.ts';
import { type Lan87xxChip, Lan87xxModel } from '../chips/lan87xx.ts';
import type { Lan87xxHabits } from '../chips/lan87xx-habits.ts';
import type { Port } from '../agent/port.ts';
import type { Clock, Medium } from '../wire/wire.ts';

/** What sim/addon/lan87xx_binding.c calls. */
type Esp32Bus = Pick<Lan87xxModel, 'mdioRead' | 'mdioWrite'> &
  Omit<Esp32EmacModel, 'arrive' | 'corruptRing'> & { delay(microseconds: number): void };

interface Binding {
  createLan87xx(bus: Esp32Bus, address: Uint8Array): Handle;
}

/** `strapMode` is what the PHY's mode pins give at power-on; by default, all capable. */
export function createLan87xxPort(
  medium: Medium,
  clock: Clock,
  address: Uint8Array,
  chip: Lan87xxChip = 'lan8720a',
  strapMode?: number,
  habits?: Partial<Lan87xxHabits>,
): Port {
  // The driver's busy waits pass for its chips, without holding up the rest of the board.
  let waited = 0;
  const chipClock = { nowMicroseconds: () => clock.nowMicroseconds() + waited };
  const phy = new Lan87xxModel(medium, chipClock, chip, strapMode, habits);
  const emac = new Esp32EmacModel(phy, chipClock, address);
  const bus: Esp32Bus = {
    mdioRead: (register) => phy.mdioRead(register),
    mdioWrite: (register, value) => phy.mdioWrite(register, value),
    delay: (microseconds) => {
      waited += microseconds;
    },
    read: (at) => emac.read(at),
    write: (at, value) => emac.write(at, value),
    setLink: (mode) => emac.setLink(mode),
    restart: () => emac.restart(),
    transmit: (frame) => emac.transmit(frame),
    copy: (at, into) => emac.copy(at, into),
  };
  return new NativePort(loadAddon<Binding>().createLan87xx(bus, address));
}
