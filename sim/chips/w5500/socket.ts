/** The W5500's socket 0, in MACRAW mode alone. */
import { Frame } from '../../wire/frames.ts';
import { megabitsOf } from '../../wire/negotiation.ts';
import { ChipMisuse, type Clock, type Medium, type WireFrame } from '../../wire/wire.ts';
import { hex, wireMicroseconds } from '../spi-chip.ts';
import { ReceiveBuffer, TransmitBuffer } from './buffers.ts';
import { isKept } from './filter.ts';
import type { W5500Habits } from './habits.ts';
import type { Phy } from './phy.ts';
import { Sn, SN_CR, SN_IR, SN_MR, SN_SR } from './registers.ts';

export interface Buffers {
  readonly rx: ReceiveBuffer;
  readonly tx: TransmitBuffer;
}

/** The chip around the socket. */
export interface SocketContext {
  readonly medium: Medium;
  readonly clock: Clock;
  readonly habits: W5500Habits;
  readonly phy: Phy;
  readonly address: Uint8Array;
  bufferBytes(register: number): number;
}

/** Sn_CR clears before OPEN or CLOSE is carried out. No document says by how much. */
const STATUS_LAG_MICROSECONDS = 3;
const HIGH_BYTE = 0xff00;
const LOW_BYTE = 0x00ff;

function withByte(word: number, address: number, byte: number): number {
  return address % 2 === 0 ? (byte << 8) | (word & LOW_BYTE) : (word & HIGH_BYTE) | byte;
}

export class Socket {
  readonly #context: SocketContext;
  #buffers: Buffers | undefined;
  #mode = 0;
  /** The mode as OPEN found it. */
  #openMode = 0;
  /** What Sn_CR shows, until the chip accepts it. */
  #command = 0;
  #acceptAt = 0;
  #interrupts = 0;
  #sentAt: number | undefined;
  #statusShowsAt = 0;
  /** Sn_RX_RSR before the last frame came, until the register is next read. */
  #staleSize: number | undefined;

  constructor(context: SocketContext) {
    this.#context = context;
  }

  get open(): boolean {
    return this.#buffers !== undefined;
  }

  get buffers(): Buffers {
    if (!this.#buffers) throw new ChipMisuse('socket 0 was used while it was closed');
    return this.#buffers;
  }

  /** Lets time act. No command is accepted while the PHY is down. */
  update(): void {
    if (!this.#command) return;
    const { clock, habits, phy } = this.#context;
    if (!phy.awake && habits.heldCommand === 'stuck') this.#acceptAt = Infinity;
    if (!phy.awake || clock.nowMicroseconds() < this.#acceptAt) return;
    const command = this.#command;
    this.#command = 0;
    this.#execute(command);
  }

  /** Returns whether the frame went into the buffer. */
  store(frame: WireFrame, corrupt: boolean): boolean {
    if (!this.#buffers || !isKept(frame, this.#openMode, this.#context.address)) return false;
    const { rx } = this.#buffers;
    const before = rx.waitingBytes;
    if (!rx.store(frame.bytes, corrupt)) return false;
    this.#staleSize = before;
    this.#interrupts |= SN_IR.RECV;
    return true;
  }

  read(address: number): number {
    switch (address) {
      case Sn.MR:
        return this.#mode;
      case Sn.CR:
        return this.#command;
      case Sn.IR:
        this.#finishSending();
        return this.#interrupts;
      case Sn.SR:
        return this.open !== this.#changing ? SN_SR.MACRAW : SN_SR.CLOSED;
      case Sn.RX_RSR:
        return this.#readTornSize() >> 8;
      default:
        return address % 2 === 0 ? this.#word(address) >> 8 : this.#word(address - 1) & LOW_BYTE;
    }
  }

  /** A wedged chip never accepts a command. */
  write(address: number, byte: number, wedged: boolean): void {
    if (this.#command) throw new ChipMisuse('socket 0 was written before Sn_CR had cleared');
    if (address === Sn.MR) {
      this.#mode = byte;
    } else if (address === Sn.CR) {
      const { clock, habits } = this.#context;
      this.#command = byte;
      this.#acceptAt = wedged ? Infinity : clock.nowMicroseconds() + habits.commandMicroseconds;
      this.update();
    } else if (address === Sn.IR) {
      this.#finishSending();
      this.#interrupts &= ~byte;
    } else if ((address & ~1) === Sn.TX_WR) {
      const { tx } = this.buffers;
      tx.writePointer = withByte(tx.writePointer, address, byte);
    } else if ((address & ~1) === Sn.RX_RD) {
      const { rx } = this.buffers;
      rx.readPointer = withByte(rx.readPointer, address, byte);
    } else {
      throw new ChipMisuse(`socket register ${hex(address)} is read-only, or not modelled`);
    }
  }

  /**
   * A frame can arrive between the two bytes of Sn_RX_RSR. Here each does, unless that would read
   * as 0 and so only delay it.
   */
  #readTornSize(): number {
    const size = this.#word(Sn.RX_RSR);
    const torn = ((this.#staleSize ?? size) & HIGH_BYTE) | (size & LOW_BYTE);
    this.#staleSize = undefined;
    return torn || size;
  }

  #word(register: number): number {
    const buffers = this.#buffers;
    switch (register) {
      case Sn.TX_FSR:
        return this.#context.bufferBytes(Sn.TXBUF_SIZE) - (buffers?.tx.queuedBytes ?? 0);
      case Sn.TX_RD:
        return buffers?.tx.readPointer ?? 0;
      case Sn.TX_WR:
        return buffers?.tx.writePointer ?? 0;
      case Sn.RX_RSR:
        return buffers?.rx.waitingBytes ?? 0;
      case Sn.RX_RD:
        return buffers?.rx.readPointer ?? 0;
      case Sn.RX_WR:
        return buffers?.rx.writePointer ?? 0;
      default:
        throw new ChipMisuse(`socket register ${hex(register)} is reserved, or not modelled`);
    }
  }

  get #changing(): boolean {
    return this.#context.clock.nowMicroseconds() < this.#statusShowsAt;
  }

  #execute(command: number): void {
    if (this.#changing) throw new ChipMisuse('a command came before Sn_SR had shown the last one');
    const wasOpen = this.open;
    if (command === SN_CR.OPEN) this.#open();
    else if (command === SN_CR.CLOSE) this.#buffers = this.#sentAt = undefined;
    else if (command === SN_CR.SEND) this.#send();
    else if (command === SN_CR.RECV) this.buffers.rx.free();
    else throw new ChipMisuse(`${hex(command)} is no command in MACRAW mode`);
    if (this.open !== wasOpen)
      this.#statusShowsAt = this.#context.clock.nowMicroseconds() + STATUS_LAG_MICROSECONDS;
  }

  #open(): void {
    if (this.open) throw new ChipMisuse('socket 0 was opened while it was open');
    if ((this.#mode & SN_MR.protocol) !== SN_MR.MACRAW) {
      throw new ChipMisuse('only MACRAW mode is modelled');
    }
    const rx = new ReceiveBuffer(this.#context.bufferBytes(Sn.RXBUF_SIZE));
    const tx = new TransmitBuffer(this.#context.bufferBytes(Sn.TXBUF_SIZE));
    this.#buffers = { rx, tx };
    this.#openMode = this.#mode;
    this.#staleSize = undefined;
  }

  /** Without a link SENDOK never comes. With one it does, whatever befalls the frame. */
  #send(): void {
    const { medium, clock, phy } = this.#context;
    const { tx } = this.buffers;
    this.#finishSending();
    if (this.#sentAt !== undefined) throw new ChipMisuse('SEND came before the last SENDOK');
    if (tx.queuedBytes > Math.min(Frame.maxBytes, tx.size)) {
      throw new ChipMisuse(`a frame of ${tx.queuedBytes} bytes is too long to send`);
    }
    if (tx.queuedBytes < Frame.minBytes) {
      throw new ChipMisuse('the chip is not documented to pad a short frame');
    }
    const frame = tx.take();
    this.#sentAt = Infinity;
    if (!phy.link) return;
    const megabits = megabitsOf(phy.link.mode);
    const { collisions } = medium.transmit(frame);
    this.#sentAt = clock.nowMicroseconds() + wireMicroseconds(frame, megabits, collisions);
  }

  #finishSending(): void {
    if (this.#sentAt === undefined || this.#context.clock.nowMicroseconds() < this.#sentAt) return;
    this.#sentAt = undefined;
    this.#interrupts |= SN_IR.SENDOK;
  }
}
