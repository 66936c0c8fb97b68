/** A WIZnet W5500 as its SPI pins show it, without its own TCP/IP stack. */
import { Frame } from '../wire/frames.ts';
import { ChipMisuse, type Clock, type Link, type Medium, type WireFrame } from '../wire/wire.ts';
import { hex, SpiChip } from './spi-chip.ts';
import { BufferSizes } from './w5500/buffer-sizes.ts';
import { USUAL_HABITS, type W5500Habits } from './w5500/habits.ts';
import { Phy } from './w5500/phy.ts';
import { Block, Common, Control, MR, Sn, VERSION } from './w5500/registers.ts';
import { Socket, type SocketContext } from './w5500/socket.ts';

const Position = { addressHigh: 0, addressLow: 1, control: 2 } as const;
const ADDRESS_MASK = 0xffff;

/** The part of a reset for which MR.RST shows it. */
const SHOWN_PART_OF_RESET = 1 / 3;

export class W5500Model extends SpiChip {
  readonly #context: SocketContext;
  #socket: Socket;
  #sizes = new BufferSizes();
  #mode = 0;
  #resetAt = -Infinity;
  #address = 0;
  #control = 0;

  constructor(medium: Medium, clock: Clock, habits: Partial<W5500Habits> = {}) {
    super(medium);
    this.#context = {
      medium,
      clock,
      habits: { ...USUAL_HABITS, ...habits },
      phy: new Phy(medium),
      address: new Uint8Array(Frame.addressBytes),
      bufferBytes: (register) => this.#sizes.bytesOfSocket0(register),
    };
    this.#socket = new Socket(this.#context);
    medium.attach(this);
    this.powerOn();
  }

  linkChanged(link: Link | undefined): void {
    this.#context.phy.link = link;
  }

  /** The chip cannot show it. */
  setJabber(): void {}

  protected powerOn(): void {
    this.#resetRegisters();
    this.#resetAt = -Infinity;
    this.#context.phy.reset();
  }

  protected store(frame: WireFrame): void {
    this.#socket.update();
    if (this.#socket.store(frame, this.corruptNextFrame)) this.corruptNextFrame = false;
  }

  protected shift(byte: number, position: number): number {
    if (position > Position.control) return this.#access(byte);
    if (position === Position.addressHigh) this.#socket.update();
    if (position === Position.addressHigh) this.#address = byte << 8;
    else if (position === Position.addressLow) this.#address |= byte;
    else this.#control = byte;
    return 0;
  }

  get #sinceReset(): number {
    return this.#context.clock.nowMicroseconds() - this.#resetAt;
  }

  /** The version can read 0 after MR.RST has cleared. We take it that the reset is not over. */
  get #ready(): boolean {
    return this.#sinceReset >= this.#context.habits.resetMicroseconds;
  }

  #access(byte: number): number {
    if (this.#control & Control.fixedLength) {
      throw new ChipMisuse('transactions of fixed length are not modelled');
    }
    const block = this.#control >> Control.blockShift;
    const address = this.#address;
    this.#address = (address + 1) & ADDRESS_MASK;
    if (!(this.#control & Control.write)) return this.#read(block, address);
    this.#write(block, address, byte);
    return 0;
  }

  #read(block: number, address: number): number {
    if (block === Block.rxBuffer) return this.#socket.buffers.rx.get(address);
    if (block === Block.common) return this.#readCommon(address);
    if (block === Block.socket && !isSize(address)) return this.#socket.read(address);
    return this.#sizes.read(socketWithSize(block, address), address);
  }

  #write(block: number, address: number, byte: number): void {
    if (block === Block.common && address === Common.MR && byte & MR.RST) return this.#softReset();
    if (!this.#ready) throw new ChipMisuse('the chip was written before its reset was over');
    if (block === Block.txBuffer) return this.#socket.buffers.tx.set(address, byte);
    if (block === Block.common) return this.#writeCommon(address, byte);
    if (block === Block.socket && !isSize(address)) {
      return this.#socket.write(address, byte, this.wedged);
    }
    if (this.#socket.open) throw new ChipMisuse('buffers were resized under an open socket');
    this.#sizes.write(socketWithSize(block, address), address, byte);
  }

  #resetRegisters(): void {
    this.#socket = new Socket(this.#context);
    this.#sizes = new BufferSizes();
    this.#mode = 0;
    this.#context.address.fill(0);
  }

  #softReset(): void {
    this.noteReset();
    this.#resetRegisters();
    if (!this.#context.habits.resetSparesPhy) this.#context.phy.reset();
    // A wedged chip's reset never ends.
    this.#resetAt = this.wedged ? Infinity : this.#context.clock.nowMicroseconds();
  }

  #readCommon(address: number): number {
    if (address === Common.MR) {
      const shownFor = this.#context.habits.resetMicroseconds * SHOWN_PART_OF_RESET;
      return this.#sinceReset < shownFor ? MR.RST : this.#mode;
    }
    if (address === Common.PHYCFGR) return this.#context.phy.read();
    if (address === Common.VERSIONR) return this.#ready ? VERSION : 0;
    return this.#context.address[addressOctet(address)] as number;
  }

  #writeCommon(address: number, byte: number): void {
    if (address === Common.PHYCFGR) this.#context.phy.write(byte);
    else if (address !== Common.MR) this.#context.address[addressOctet(address)] = byte;
    else if (byte & ~MR.PB) throw new ChipMisuse(`MR ${hex(byte)} is reserved, or not modelled`);
    else this.#mode = byte;
  }
}

function isSize(address: number): boolean {
  return address === Sn.RXBUF_SIZE || address === Sn.TXBUF_SIZE;
}

function socketWithSize(block: number, address: number): number {
  if (block % Block.perSocket !== Block.socket || !isSize(address)) {
    throw new ChipMisuse(`${hex(address)} of block ${block} is reserved, or not modelled`);
  }
  return Math.floor(block / Block.perSocket);
}

function addressOctet(address: number): number {
  const octet = address - Common.SHAR;
  if (octet < 0 || octet >= Frame.addressBytes) {
    throw new ChipMisuse(`common register ${hex(address)} is read-only, reserved or not modelled`);
  }
  return octet;
}
