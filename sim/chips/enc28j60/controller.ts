/** What reading and writing the ENC28J60's registers and buffer does, and what is forbidden. */
import { ChipMisuse, type Clock, type Medium, type WireFrame } from '../../wire/wire.ts';
import { hex } from '../spi-chip.ts';
import type { Enc28j60Habits } from './habits.ts';
import { Mii } from './mii.ts';
import { Phy } from './phy.ts';
import { Receiver } from './receiver.ts';
import { BANK_SIZE, ECON1, ECON2, EIR, ESTAT, MACON3, Memory, MISTAT } from './registers.ts';
import { POINTER_MASK, Reg, REGISTER_BYTES, type RegisterByte } from './registers.ts';
import { Transmitter } from './transmitter.ts';

const FIXED_WHILE_RECEIVING = new Set(['ERXST', 'ERXND', 'ERXFCON', 'MAADR1', 'MAADR3', 'MAADR5']);
const FIXED_WHILE_SENDING = new Set(['ETXST', 'ETXND']);

export class Controller {
  readonly phy: Phy;
  readonly transmitter: Transmitter;
  readonly #memory = new Memory();
  readonly #receiver: Receiver;
  readonly #mii: Mii;
  readonly #clock: Clock;
  readonly #revision: number;
  readonly #habits: Enc28j60Habits;
  #receiverStopsAt = 0;
  #clockReadyFlagAt = 0;
  #clockReadyAt = 0;

  constructor(medium: Medium, clock: Clock, revision: number, habits: Enc28j60Habits) {
    this.#clock = clock;
    this.#revision = revision;
    this.#habits = habits;
    this.#receiver = new Receiver(this.#memory, habits);
    this.phy = new Phy(medium, clock, habits);
    this.#mii = new Mii(this.#memory, this.phy, clock, habits);
    this.transmitter = new Transmitter(this.#memory, medium, clock, habits, (bytes) => {
      if (this.phy.echoes) this.store({ bytes }, false);
    });
  }

  powerOn(): void {
    this.#reset(this.#habits.oscillatorMicroseconds);
    this.#clockReadyFlagAt = this.#clockReadyAt;
  }

  /** Erratum 2: ESTAT.CLKRDY stays set, although the clock stops. */
  softReset(): void {
    this.#reset(this.#habits.resetMicroseconds);
  }

  /** Returns whether the frame went into the ring. */
  store(frame: WireFrame, corrupt: boolean): boolean {
    if (!this.#receiver.enabled) return false;
    if (!frame.badFcs) this.transmitter.heed(frame.bytes);
    return this.#receiver.store(frame, corrupt);
  }

  /** The register that a command's address names in the present bank. */
  locate(address: number): number {
    const bank = this.#memory.get(Reg.ECON1) & ECON1.BSEL;
    const register = address >= Reg.EIE ? address : bank * BANK_SIZE + address;
    const byte = REGISTER_BYTES[register];
    if (!byte) {
      throw new ChipMisuse(`register ${hex(address)} of bank ${bank} is reserved, or not modelled`);
    }
    if (byte.macOrMii && this.#clock.nowMicroseconds() < this.#clockReadyAt) {
      throw new ChipMisuse(`${byte.name} was used before the clock was ready (erratum 2)`);
    }
    return register;
  }

  read(register: number): number {
    const value = this.#memory.get(register);
    switch (register) {
      case Reg.EIR:
        return this.#receiver.packetFlag ? value | EIR.PKTIF : value;
      case Reg.ESTAT:
        return (
          value |
          (this.#showsClockReady ? ESTAT.CLKRDY : 0) |
          (this.#receiverStopping ? ESTAT.RXBUSY : 0)
        );
      case Reg.MISTAT:
        return this.#mii.busy ? MISTAT.BUSY : 0;
      case Reg.EREVID:
        return this.#revision;
      case Reg.MIRD:
      case Reg.MIRD + 1:
        this.#mii.checkResultReady();
        return value;
      default:
        return value;
    }
  }

  changeBits(register: number, set: number, clear: number): void {
    const { name, macOrMii } = REGISTER_BYTES[register] as RegisterByte;
    if (macOrMii) throw new ChipMisuse(`the bit commands do not work on ${name}`);
    this.write(register, (this.#memory.get(register) | set) & ~clear, false);
  }

  write(register: number, value: number, wedged: boolean): void {
    this.#checkWrite(register, value);
    if (register >= Reg.MICMD && register < Reg.MIRD)
      return this.#mii.write(register, value, wedged);
    if (register === Reg.ECON1) return this.#writeControl(value);
    if (register === Reg.ERXRDPT || register === Reg.ERXRDPT + 1) {
      return this.#receiver.writeReadPointer(register, value);
    }
    if (register === Reg.ECON2 && value & ECON2.PKTDEC) {
      this.#receiver.decrementCount();
      value &= ~ECON2.PKTDEC;
    }
    this.#memory.set(register, value);
    if (register === Reg.EIR || register === Reg.ESTAT) this.#receiver.flagsWritten();
    if (register >= Reg.ERXST && register < Reg.ERXRDPT) this.#receiver.ringMoved();
  }

  readBuffer(): number {
    const memory = this.#memory;
    const address = memory.pair(Reg.ERDPT);
    if (memory.has(Reg.ECON2, ECON2.AUTOINC)) memory.setPair(Reg.ERDPT, memory.following(address));
    return memory.buffer[address] as number;
  }

  writeBuffer(byte: number): void {
    const memory = this.#memory;
    const address = memory.pair(Reg.EWRPT);
    if (memory.has(Reg.ECON1, ECON1.TXRTS) && this.#spans(Reg.ETXST, Reg.ETXND, address)) {
      throw new ChipMisuse('a frame was overwritten while it was being sent');
    }
    if (this.#receiver.enabled && this.#spans(Reg.ERXST, Reg.ERXND, address)) {
      throw new ChipMisuse('the receive ring was overwritten');
    }
    memory.buffer[address] = byte;
    if (memory.has(Reg.ECON2, ECON2.AUTOINC))
      memory.setPair(Reg.EWRPT, (address + 1) & POINTER_MASK);
  }

  get #showsClockReady(): boolean {
    return this.#clock.nowMicroseconds() >= this.#clockReadyFlagAt;
  }

  get #receiverStopping(): boolean {
    return this.#clock.nowMicroseconds() < this.#receiverStopsAt;
  }

  #spans(first: number, last: number, address: number): boolean {
    return address >= this.#memory.pair(first) && address <= this.#memory.pair(last);
  }

  #reset(microseconds: number): void {
    this.#clockReadyAt = this.#clock.nowMicroseconds() + microseconds;
    this.#memory.resetRegisters();
    this.#receiverStopsAt = 0;
    this.#receiver.applyCure('chip-reset');
    this.#mii.reset();
    this.transmitter.reset();
    this.phy.reset();
  }

  #checkWrite(register: number, value: number): void {
    const memory = this.#memory;
    const { name, writable } = REGISTER_BYTES[register] as RegisterByte;
    if (writable === undefined) throw new ChipMisuse(`${name} is read-only`);
    if (value & ~writable) {
      throw new ChipMisuse(
        `bits ${hex(value & ~writable)} of ${name} are reserved, or not modelled`,
      );
    }
    const newDuplex = register === Reg.MACON3 && (value ^ memory.get(register)) & MACON3.FULDPX;
    const receiving = memory.has(Reg.ECON1, ECON1.RXEN) || this.#receiverStopping;
    if (receiving && (newDuplex || FIXED_WHILE_RECEIVING.has(name))) {
      throw new ChipMisuse(`${name} was changed while ECON1.RXEN or ESTAT.RXBUSY was set`);
    }
    if (memory.has(Reg.ECON1, ECON1.TXRTS) && (newDuplex || FIXED_WHILE_SENDING.has(name))) {
      throw new ChipMisuse(`${name} was changed while ECON1.TXRTS was set`);
    }
  }

  #writeControl(value: number): void {
    const memory = this.#memory;
    const rising = value & ~memory.get(Reg.ECON1);
    const falling = memory.get(Reg.ECON1) & ~value;
    if (rising & (ECON1.RXEN | ECON1.TXRTS)) this.#checkReadyForFrames();
    if (rising & ECON1.TXRTS) this.transmitter.request();
    if (falling & ECON1.TXRTS || value & ECON1.TXRST) this.transmitter.cancel();
    if (falling & ECON1.TXRST) this.transmitter.leaveReset();
    if (rising & ECON1.RXRST) this.#receiver.applyCure('receiver-reset');
    if (falling & ECON1.RXEN) {
      this.#receiverStopsAt = this.#clock.nowMicroseconds() + this.#habits.receiverStopMicroseconds;
    }
    memory.set(Reg.ECON1, value & ECON1.RXRST ? value & ~ECON1.RXEN : value);
  }

  #checkReadyForFrames(): void {
    if (this.#clock.nowMicroseconds() < this.#clockReadyAt) {
      throw new ChipMisuse('frames were started before the clock was ready (erratum 2)');
    }
    if (this.phy.fullDuplex !== this.#memory.has(Reg.MACON3, MACON3.FULDPX)) {
      throw new ChipMisuse('PHCON1.PDPXMD and MACON3.FULDPX differ');
    }
  }
}
