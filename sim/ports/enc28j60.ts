import { Enc28j60Model } from '../chips/enc28j60.ts';
import type { Enc28j60Habits } from '../chips/enc28j60/habits.ts';
import { Revision } from '../chips/enc28j60/registers.ts';
import type { Clock, Medium } from '../wire/wire.ts';
import { SpiPort } from './spi-port.ts';

/** The C driver of the ENC28J60, on the chip's model. */
export function createEnc28j60Port(
  medium: Medium,
  clock: Clock,
  address: Uint8Array,
  habits?: Partial<Enc28j60Habits>,
): SpiPort<Enc28j60Model> {
  const createModel = (chipClock: Clock): Enc28j60Model =>
    new Enc28j60Model(medium, chipClock, Revision.B7, habits);
  return new SpiPort('createEnc28j60', createModel, clock, address);
}
