import { W5500Model } from '../chips/w5500.ts';
import type { W5500Habits } from '../chips/w5500/habits.ts';
import type { Clock, Medium } from '../wire/wire.ts';
import { SpiPort } from './spi-port.ts';

/** The C driver of the W5500, on the chip's model. */
export function createW5500Port(
  medium: Medium,
  clock: Clock,
  address: Uint8Array,
  habits?: Partial<W5500Habits>,
): SpiPort<W5500Model> {
  const createModel = (chipClock: Clock): W5500Model => new W5500Model(medium, chipClock, habits);
  return new SpiPort('createW5500', createModel, clock, address);
}
