/** A Microchip ENC28J60 as its SPI pins show it. Errata have their numbers from DS80349C. */
import { ChipMisuse, type Clock, type Link, type Medium, type WireFrame } from '../wire/wire.ts';
import { Controller } from './enc28j60/controller.ts';
import { type Enc28j60Habits, USUAL_HABITS } from './enc28j60/habits.ts';
import { REGISTER_BYTES, Revision } from './enc28j60/registers.ts';
import { hex, SpiChip } from './spi-chip.ts';

export const Command = {
  read: 0x00,
  readBuffer: 0x3a,
  write: 0x40,
  writeBuffer: 0x7a,
  setBits: 0x80,
  clearBits: 0xa0,
  reset: 0xff,
} as const;

const ADDRESS_MASK = 0x1f;
const REGISTER_COMMANDS: readonly number[] = [
  Command.read,
  Command.write,
  Command.setBits,
  Command.clearBits,
];
/** What a MAC or MII register sends first. It has no defined value, so let it be a telling one. */
const DUMMY_BYTE = 0xa5;

export class Enc28j60Model extends SpiChip {
  readonly #controller: Controller;
  readonly #revision: number;
  #command: number | undefined;
  #register = 0;

  constructor(
    medium: Medium,
    clock: Clock,
    revision: number = Revision.B7,
    habits: Partial<Enc28j60Habits> = {},
  ) {
    super(medium);
    this.#revision = revision;
    this.#controller = new Controller(medium, clock, revision, { ...USUAL_HABITS, ...habits });
    medium.attach(this);
    this.powerOn();
  }

  /** Erratum 13: in half duplex, B5 and later take `count` link pulses for late collisions. */
  mistakeLinkPulses(count: number): void {
    if (this.#revision >= Revision.B5) this.#controller.transmitter.falseLateCollisions = count;
  }

  /** The next `count` frames neither leave nor abort, until the transmitter is reset. */
  hangTransmitter(count: number): void {
    this.#controller.transmitter.hangs = count;
  }

  linkChanged(link: Link | undefined): void {
    this.#controller.phy.setLink(link !== undefined);
  }

  setJabber(jabbering: boolean): void {
    this.#controller.phy.setJabber(jabbering);
  }

  protected powerOn(): void {
    this.#command = undefined;
    this.#controller.powerOn();
  }

  protected store(frame: WireFrame): void {
    this.#controller.phy.hear(frame.bytes);
    if (this.#controller.store(frame, this.corruptNextFrame)) this.corruptNextFrame = false;
  }

  protected shift(byte: number, position: number): number {
    if (position === 0) this.#begin(byte);
    else if (this.#command === Command.readBuffer) return this.#controller.readBuffer();
    else if (this.#command === Command.writeBuffer) this.#controller.writeBuffer(byte);
    else if (this.#command === Command.read) return this.#readRegister(position);
    else this.#writeRegister(byte, position);
    return 0;
  }

  #letTimeAct(): void {
    if (!this.wedged) this.#controller.transmitter.update();
  }

  #begin(byte: number): void {
    this.#letTimeAct();
    this.#command = undefined;
    if (byte === Command.reset) {
      this.noteReset();
      this.#controller.softReset();
    } else if (byte === Command.readBuffer || byte === Command.writeBuffer) {
      this.#command = byte;
    } else if (REGISTER_COMMANDS.includes(byte & ~ADDRESS_MASK)) {
      this.#register = this.#controller.locate(byte & ADDRESS_MASK);
      this.#command = byte & ~ADDRESS_MASK;
    } else {
      throw new ChipMisuse(`${hex(byte)} is no command`);
    }
  }

  #readRegister(position: number): number {
    const dataPosition = REGISTER_BYTES[this.#register]?.macOrMii ? 2 : 1;
    if (position > dataPosition) throw new ChipMisuse('bytes followed the end of a command');
    return position < dataPosition ? DUMMY_BYTE : this.#controller.read(this.#register);
  }

  #writeRegister(byte: number, position: number): void {
    if (position > 1 || this.#command === undefined) {
      throw new ChipMisuse('bytes followed the end of a command');
    }
    if (this.#command === Command.write) this.#controller.write(this.#register, byte, this.wedged);
    else if (this.#command === Command.setBits)
      this.#controller.changeBits(this.#register, byte, 0);
    else this.#controller.changeBits(this.#register, 0, byte);
    this.#letTimeAct();
  }
}
