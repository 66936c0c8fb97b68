/** The ESP32's Ethernet MAC, together with the part of ESP-IDF's driver that starts and feeds it. */
import { Mode } from '../../host/abi/port.ts';
import { castOf, Frame, isAddressedTo, Opcode, opcodeOf, pauseEnd } from '../wire/frames.ts';
import { isFullDuplex, megabitsOf } from '../wire/negotiation.ts';
import { ChipMisuse, type Clock, type TransmitOutcome, type WireFrame } from '../wire/wire.ts';
import { ReceiveList } from './esp32-emac-receive.ts';
import type { Lan87xxModel, RmiiMac } from './lan87xx.ts';

export const EmacRegister = {
  receivePoll: 0x3ff69008,
  receiveList: 0x3ff6900c,
  transmitList: 0x3ff69010,
  operationMode: 0x3ff69018,
  missedFrames: 0x3ff69020,
  config: 0x3ff6a000,
  filter: 0x3ff6a004,
  flowControl: 0x3ff6a018,
} as const;

const FORWARD_BAD_FRAMES = 1 << 7;
/** ESP-IDF's choice: store and forward on receive, and a second frame on transmit. */
const OPERATION_MODE = (1 << 25) | (1 << 2);
const DEFERRAL_CHECK = 1 << 4;
const OBEY_PAUSE = 1 << 2;
const Filter = { promiscuous: 1 << 0, allMulticast: 1 << 4, controlShift: 6, passAll: 2 } as const;
const Missed = { noDescriptorBits: 16, fifoBits: 11, fifoShift: 17 } as const;

const Tdes = {
  deferred: 1 << 0,
  underflow: 1 << 1,
  excessiveDeferral: 1 << 2,
  collisionsShift: 3,
  mostCollisions: 15,
  excessiveCollisions: 1 << 8,
  lateCollision: 1 << 9,
  noCarrier: 1 << 10,
  carrierLost: 1 << 11,
  anyError: 1 << 15,
  lastSegment: 1 << 29,
  ownedByDma: 1 << 31,
} as const;

/** ESP-IDF's defaults, and an address in the chip's data RAM. */
const Ring = { descriptors: 10, bufferBytes: 512, descriptorBytes: 32, at: 0x3ffb8140 } as const;
const NEXT_OFFSET = 12;

function descriptorsFor(bytes: number): number {
  return Math.ceil(bytes / Ring.bufferBytes);
}

/** A counter that wraps, and then sets the bit above it. */
function withOverflowBit(count: number, bits: number): number {
  const range = 2 ** bits;
  return (count % range) + (count >= range ? range : 0);
}

export class Esp32EmacModel implements RmiiMac {
  readonly #phy: Lan87xxModel;
  readonly #clock: Clock;
  readonly #address: Uint8Array;
  readonly #registers = new Map<number, number>([
    [EmacRegister.operationMode, OPERATION_MODE],
    [EmacRegister.config, 0],
    [EmacRegister.filter, 0],
    [EmacRegister.flowControl, 0],
  ]);
  #mode: number = Mode.none;
  readonly #statuses = new Int32Array(Ring.descriptors);
  #nextDescriptor = 0;
  #corrupt = false;
  /** Frames that the DMA has yet to send, and the descriptors of each. */
  #queued: { readonly frame: Uint8Array; readonly descriptors: number[] }[] = [];
  readonly #receiveList = new ReceiveList();
  #missed = { noDescriptor: 0, fifo: 0 };
  #pausedUntil = 0;

  constructor(phy: Lan87xxModel, clock: Clock, address: Uint8Array) {
    this.#phy = phy;
    this.#clock = clock;
    this.#address = address;
    phy.mac = this;
  }

  // The address space

  read(address: number): number {
    this.#runDma();
    if (address === EmacRegister.transmitList) return Ring.at;
    if (address === EmacRegister.receiveList) return this.#receiveList.start;
    if (this.#receiveList.holds(address)) return this.#receiveList.read(address);
    if (address === EmacRegister.missedFrames) return this.#takeMissed();
    return this.#registers.get(address) ?? this.#readDescriptor(address);
  }

  write(address: number, value: number): void {
    if (address === EmacRegister.receivePoll) return;
    if (this.#receiveList.holds(address)) return this.#receiveList.write(address, value);
    if (
      address === EmacRegister.operationMode &&
      (value & ~FORWARD_BAD_FRAMES) !== OPERATION_MODE
    ) {
      throw new ChipMisuse("a change to ESP-IDF's settings of the DMA");
    }
    if (!this.#registers.has(address)) {
      throw new ChipMisuse(`a write to 0x${address.toString(16)}, which is not ours to change`);
    }
    this.#registers.set(address, value);
  }

  copy(address: number, into: Uint8Array): void {
    this.#receiveList.copy(address, into);
  }

  // ESP-IDF's driver

  setLink(mode: number): void {
    if ((mode === Mode.none) === (this.#mode === Mode.none)) {
      throw new ChipMisuse(`the EMAC is ${mode === Mode.none ? 'stopped' : 'running'} already`);
    }
    this.#mode = mode;
    this.#resetLists();
  }

  restart(): void {
    if (this.#mode === Mode.none) throw new ChipMisuse('a restart of the stopped EMAC');
    this.#resetLists();
  }

  /** Returns once the frame is queued: the DMA sends it a moment later. */
  transmit(frame: Uint8Array): boolean {
    const descriptors = Array.from(
      { length: descriptorsFor(frame.length) },
      (_, at) => (this.#nextDescriptor + at) % Ring.descriptors,
    );
    const busy = descriptors.some((at) => (this.#statuses[at] as number) & Tdes.ownedByDma);
    if (this.#mode === Mode.none || busy) return false;
    for (const at of descriptors) {
      this.#statuses[at] = Tdes.ownedByDma | (at === descriptors.at(-1) ? Tdes.lastSegment : 0);
    }
    this.#nextDescriptor = (this.#nextDescriptor + descriptors.length) % Ring.descriptors;
    const padded = new Uint8Array(Math.max(frame.length, Frame.minBytes));
    padded.set(frame);
    this.#queued.push({ frame: padded, descriptors });
    return true;
  }

  // The PHY's side

  arrive(frame: WireFrame): void {
    const { bytes, badFcs, symbolError, overrun } = frame;
    if (!this.#inStepWithPhy || bytes.length < Frame.minBytes) return;
    if (!badFcs && !symbolError && opcodeOf(bytes) === Opcode.pause) this.#obeyPause(bytes);
    if (!this.#passesFilter(bytes)) return;
    if (overrun) this.#missed.fifo++;
    const forwardsBad = (this.#bits(EmacRegister.operationMode) & FORWARD_BAD_FRAMES) !== 0;
    if (!this.#receiveList.store(frame, forwardsBad) && !overrun) this.#missed.noDescriptor++;
  }

  corruptRing(): void {
    this.#corrupt = true;
  }

  get #inStepWithPhy(): boolean {
    return this.#mode !== Mode.none && megabitsOf(this.#mode) === megabitsOf(this.#phy.rmiiMode);
  }

  #bits(register: number): number {
    return this.#registers.get(register) ?? 0;
  }

  #resetLists(): void {
    this.#statuses.fill(0);
    this.#nextDescriptor = 0;
    this.#corrupt = false;
    this.#queued = [];
    this.#receiveList.reset();
    this.#pausedUntil = 0;
  }

  #readDescriptor(address: number): number {
    const index = Math.floor((address - Ring.at) / Ring.descriptorBytes);
    const offset = (address - Ring.at) % Ring.descriptorBytes;
    const status = this.#statuses[index];
    if (status === undefined || (offset !== 0 && offset !== NEXT_OFFSET)) {
      throw new ChipMisuse(`a read of 0x${address.toString(16)}, which is not modelled`);
    }
    if (offset === 0) return status;
    return this.#corrupt ? 0 : Ring.at + ((index + 1) % Ring.descriptors) * Ring.descriptorBytes;
  }

  #takeMissed(): number {
    const { noDescriptor, fifo } = this.#missed;
    this.#missed = { noDescriptor: 0, fifo: 0 };
    const lostInFifo = withOverflowBit(fifo, Missed.fifoBits) << Missed.fifoShift;
    return withOverflowBit(noDescriptor, Missed.noDescriptorBits) | lostInFifo;
  }

  #runDma(): void {
    if (this.#queued.length === 0 || this.#clock.nowMicroseconds() < this.#pausedUntil) return;
    for (const { frame, descriptors } of this.#queued.splice(0)) {
      const status = this.#inStepWithPhy ? this.#statusOf(this.#phy.transmit(frame)) : 0;
      for (const at of descriptors) {
        this.#statuses[at] = at === descriptors.at(-1) ? status | Tdes.lastSegment : 0;
      }
    }
  }

  #statusOf(outcome: TransmitOutcome): number {
    const checksDeferral = this.#bits(EmacRegister.config) & DEFERRAL_CHECK;
    const errors =
      (outcome.underrun ? Tdes.underflow : 0) |
      (outcome.excessiveDeferral && checksDeferral ? Tdes.excessiveDeferral : 0) |
      (outcome.collisions > Tdes.mostCollisions ? Tdes.excessiveCollisions : 0) |
      (outcome.lateCollision ? Tdes.lateCollision : 0) |
      (outcome.carrierLost ? Tdes.carrierLost : 0);
    return (
      errors |
      (errors ? Tdes.anyError : 0) |
      (outcome.deferred ? Tdes.deferred : 0) |
      ((outcome.collisions & Tdes.mostCollisions) << Tdes.collisionsShift) |
      // Undefined in full duplex, where a PHY raises no carrier for its own frames.
      (isFullDuplex(this.#mode) ? Tdes.noCarrier : 0)
    );
  }

  #obeyPause(frame: Uint8Array): void {
    if (!isFullDuplex(this.#mode) || !(this.#bits(EmacRegister.flowControl) & OBEY_PAUSE)) return;
    this.#pausedUntil = pauseEnd(frame, this.#clock.nowMicroseconds(), megabitsOf(this.#mode));
  }

  #passesFilter(frame: Uint8Array): boolean {
    const filter = this.#bits(EmacRegister.filter);
    if (opcodeOf(frame) !== undefined) return filter >> Filter.controlShift === Filter.passAll;
    const cast = castOf(frame);
    if (filter & Filter.promiscuous || cast === 'broadcast') return true;
    if (cast === 'multicast') return (filter & Filter.allMulticast) !== 0;
    return isAddressedTo(frame, this.#address);
  }
}
