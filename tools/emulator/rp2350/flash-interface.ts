/** The QMI's direct mode, through which the boot ROM sends the flash chip its commands. */
import { Flash } from '../../firmware/flash-image.ts';
import type { FlashChip } from '../flash.ts';
import { Registers } from '../registers.ts';

/** From the SDK's hardware/regs/qmi.h. */
const Register = { control: 0x00, transmit: 0x04, receive: 0x08, translation: 0x34 } as const;
const Control = { enable: 0x1, select: 0x4, transmitEmpty: 0x800, receiveEmpty: 0x10000 } as const;
const Transmit = { twoBytes: 0x40000, noReply: 0x100000 } as const;
const NO_TRANSLATION = 0x04000000;

const Command = { program: 0x02, enableWrite: 0x06, eraseSector: 0x20, eraseBlock: 0xd8 } as const;
const ADDRESS_BYTES = 3;
const BLOCK_BYTES = 0x10000;
const BITS_PER_BYTE = 8;

/** The flash answers all with zeros, which as a status says that it is not busy. */
export class FlashInterface extends Registers {
  readonly #flash: FlashChip;
  #control = 0;
  /** What is written while direct mode is off waits for it. */
  readonly #queued: number[] = [];
  #command: number[] = [];
  #replies = 0;
  #mayWrite = false;

  constructor(flash: FlashChip) {
    super();
    this.#flash = flash;
    this.writeUint32(Register.translation, NO_TRANSLATION);
  }

  override readUint32(offset: number): number {
    if (offset === Register.receive) this.#replies = Math.max(0, this.#replies - 1);
    if (offset !== Register.control) return super.readUint32(offset);
    const transmitEmpty = this.#queued.length === 0 ? Control.transmitEmpty : 0;
    return this.#control | transmitEmpty | (this.#replies === 0 ? Control.receiveEmpty : 0);
  }

  override writeUint32(offset: number, value: number): void {
    if (offset === Register.transmit) this.#queued.push(value);
    else if (offset === Register.control) this.#writeControl(value);
    else super.writeUint32(offset, value);
    if (this.#control & Control.enable) this.#queued.splice(0).forEach((word) => this.#send(word));
  }

  #writeControl(value: number): void {
    const isDeselected = this.#control & ~value & Control.select;
    this.#control = value & ~(Control.transmitEmpty | Control.receiveEmpty);
    if (!isDeselected) return;
    const command = Buffer.from(this.#command);
    this.#command = [];
    this.#finish(command);
  }

  #send(word: number): void {
    if (!(word & Transmit.noReply)) this.#replies++;
    if (!(this.#control & Control.select)) return;
    this.#command.push(word);
    if (word & Transmit.twoBytes) this.#command.push(word >> BITS_PER_BYTE);
  }

  /** A change starts when chip select rises, if it was enabled by the command before. */
  #finish(bytes: Buffer): void {
    const [command] = bytes;
    const mayWrite = this.#mayWrite;
    this.#mayWrite = command === Command.enableWrite;
    if (!mayWrite || bytes.length <= ADDRESS_BYTES) return;
    const offset = bytes.readUIntBE(1, ADDRESS_BYTES);
    const data = bytes.subarray(1 + ADDRESS_BYTES);
    if (command === Command.eraseSector) this.#flash.erase(offset, Flash.sectorBytes);
    if (command === Command.eraseBlock) this.#flash.erase(offset, BLOCK_BYTES);
    if (command === Command.program) {
      this.#flash.program(offset, data.length, (at) => data.readUInt8(at));
    }
  }
}
