/** The reference port's MAC. It counts as host/agent/port.c does, and sees all that a MAC could. */
import { type CounterName, MacFlag, Mode } from '../../host/abi/port.ts';
import { MICROSECONDS_PER_SECOND } from '../wire/clock.ts';
import {
  castOf,
  EtherType,
  Frame,
  innerTypeOf,
  isAddressedTo,
  isDiscovery,
  MacAddress,
  Opcode,
  opcodeOf,
  pauseEnd,
  tagBytesOf,
  typeOf,
} from '../wire/frames.ts';
import { isFullDuplex, megabitsOf } from '../wire/negotiation.ts';
import type { Clock, TransmitOutcome, WireFrame } from '../wire/wire.ts';
import type { Counters } from './counters.ts';

const QUEUE_FRAMES = 64;
const PACKETS = { unicast: 'Unicast', multicast: 'Multicast', broadcast: 'Broadcast' } as const;
const KNOWN_TYPES: readonly number[] = [
  EtherType.ipv4,
  EtherType.arp,
  EtherType.ipv6,
  EtherType.slowProtocols,
];

function isTooLong(frame: Uint8Array): boolean {
  return frame.length > Frame.maxBytes + tagBytesOf(frame);
}

function lengthFieldErrorOf(frame: Uint8Array): CounterName | undefined {
  const field = innerTypeOf(frame);
  if (field >= Frame.firstType) return undefined;
  if (field > Frame.maxDataBytes) return 'outOfRangeLengthFields';
  const untaggedBytes = frame.length - tagBytesOf(frame);
  const dataBytes = untaggedBytes - Frame.headerBytes;
  const padded = field < dataBytes && untaggedBytes <= Frame.minBytes;
  return field === dataBytes || padded ? undefined : 'inRangeLengthErrors';
}

/** The one error in which a frame counts, however many faults it has. */
function errorOf(frame: WireFrame): CounterName | undefined {
  if (isTooLong(frame.bytes)) return 'frameTooLongs';
  if (frame.badFcs || frame.symbolError) return frame.dribble ? 'alignmentErrors' : 'fcsErrors';
  if (frame.overrun) return 'internalReceiveErrors';
  return lengthFieldErrorOf(frame.bytes);
}

export class ReferenceMac {
  /** No buffer is to be had, in either direction. */
  starved = false;
  readonly #counters: Counters;
  readonly #clock: Clock;
  readonly #address: Uint8Array;
  readonly #send: (frame: Uint8Array) => TransmitOutcome;
  #flags = 0;
  #mode: number = Mode.none;
  #received: Uint8Array[] = [];
  #held: Uint8Array[] = [];
  #pausedUntil = 0;
  readonly #slowProtocol = { limit: 0, windowStart: 0, frames: 0 };

  constructor(
    counters: Counters,
    clock: Clock,
    address: Uint8Array,
    send: (frame: Uint8Array) => TransmitOutcome,
  ) {
    this.#counters = counters;
    this.#clock = clock;
    this.#address = address;
    this.#send = send;
  }

  configure(flags: number, mode: number, slowProtocolLimit: number): void {
    if (flags & MacFlag.initialize) this.initialize();
    this.#flags = flags;
    this.#mode = mode;
    this.#slowProtocol.limit = slowProtocolLimit;
  }

  initialize(): void {
    this.#received = [];
    this.#held = [];
    this.#pausedUntil = 0;
  }

  /** Sends the frames that a PAUSE held up, once it is over. */
  resume(): void {
    if (this.#held.length === 0 || this.#paused) return;
    for (const frame of this.#held.splice(0)) this.#sendOrHold(frame);
  }

  arrive(frame: WireFrame): void {
    const { bytes } = frame;
    if (bytes.length < Frame.minBytes || !this.#accepts(bytes)) return;
    const error = errorOf(frame);
    if (error) return this.#counters.add(error);

    this.#counters.add('inOctets', bytes.length + Frame.fcsBytes);
    if (opcodeOf(bytes) !== undefined) return this.#takeControlFrame(bytes);
    // IF-MIB counts as packets only those that reach a higher layer.
    if (!this.#hasClientFor(bytes)) return this.#counters.add('inUnknownProtocols');
    if (this.starved || this.#received.length === QUEUE_FRAMES) {
      return this.#counters.add('inDiscards');
    }
    this.#counters.add(`in${PACKETS[castOf(bytes)]}`);
    this.#received.push(bytes);
  }

  receive(): Uint8Array | undefined {
    return this.#received.shift();
  }

  transmit(frame: Uint8Array): boolean {
    // RFC 2863 counts the packets that were asked for, whether or not they leave.
    if (frame.length >= Frame.headerBytes && typeOf(frame) !== EtherType.macControl) {
      this.#counters.add(`out${PACKETS[castOf(frame)]}`);
    }
    return this.#sendOrHold(frame);
  }

  #sendOrHold(frame: Uint8Array): boolean {
    const control = opcodeOf(frame) !== undefined;
    if (this.#paused && !control && this.#held.length < QUEUE_FRAMES) {
      this.#held.push(frame.slice());
      return true;
    }
    if ((this.#paused && !control) || !this.#mayTransmit(frame)) {
      this.#counters.add('outDiscards');
      return false;
    }
    const padded = new Uint8Array(Math.max(frame.length, Frame.minBytes));
    padded.set(frame);
    const outcome = this.#send(padded);
    this.#counters.addOutcome(outcome);
    if (outcome.aborted) return false;

    this.#counters.add('outOctets', padded.length + Frame.fcsBytes);
    if (control) this.#countControlFrame('out', frame);
    return true;
  }

  get #paused(): boolean {
    return this.#has(MacFlag.obeyPause) && this.#clock.nowMicroseconds() < this.#pausedUntil;
  }

  #has(flag: number): boolean {
    return (this.#flags & flag) !== 0;
  }

  #isForLldp(frame: Uint8Array): boolean {
    if (!this.#has(MacFlag.lldp)) return false;
    return isAddressedTo(frame, MacAddress.lldp) || isAddressedTo(frame, MacAddress.cdp);
  }

  #hasClientFor(frame: Uint8Array): boolean {
    if (isDiscovery(frame)) return this.#isForLldp(frame);
    return KNOWN_TYPES.includes(innerTypeOf(frame));
  }

  #accepts(frame: Uint8Array): boolean {
    if (!this.#has(MacFlag.receive)) return false;
    if (this.#has(MacFlag.promiscuous)) return true;
    const cast = castOf(frame);
    if (cast === 'unicast') return isAddressedTo(frame, this.#address);
    if (cast === 'broadcast' || this.#has(MacFlag.multicast)) return true;
    if (this.#isForLldp(frame)) return true;
    if (this.#has(MacFlag.ipv6) && isAddressedTo(frame, MacAddress.ipv6Groups)) return true;
    return opcodeOf(frame) !== undefined && isAddressedTo(frame, MacAddress.macControl);
  }

  #takeControlFrame(frame: Uint8Array): void {
    if (!this.#countControlFrame('in', frame)) this.#counters.add('unknownOpcodes');
    if (opcodeOf(frame) === Opcode.pause && this.#has(MacFlag.obeyPause)) {
      this.#pausedUntil = pauseEnd(frame, this.#clock.nowMicroseconds(), megabitsOf(this.#mode));
    }
  }

  /** Returns whether the opcode is known. */
  #countControlFrame(way: 'in' | 'out', frame: Uint8Array): boolean {
    const opcode = opcodeOf(frame);
    if (opcode === Opcode.extension) this.#counters.add(`${way}ExtensionFrames`);
    else if (opcode !== Opcode.pause && opcode !== Opcode.pfc) return false;
    else if (isFullDuplex(this.#mode)) {
      this.#counters.add(opcode === Opcode.pause ? `${way}PauseFrames` : `${way}PfcFrames`);
    }
    return true;
  }

  #mayTransmit(frame: Uint8Array): boolean {
    if (!this.#has(MacFlag.transmit) || this.#mode === Mode.none || this.starved) return false;
    if (frame.length < Frame.headerBytes || isTooLong(frame)) return false;
    if (opcodeOf(frame) === Opcode.pause) return this.#has(MacFlag.sendPause);
    if (opcodeOf(frame) === Opcode.pfc) return this.#has(MacFlag.pfc);
    return typeOf(frame) !== EtherType.slowProtocols || this.#takeSlowProtocolTurn();
  }

  #takeSlowProtocolTurn(): boolean {
    const slow = this.#slowProtocol;
    const now = this.#clock.nowMicroseconds();
    if (slow.frames === 0 || now - slow.windowStart >= MICROSECONDS_PER_SECOND) {
      slow.windowStart = now;
      slow.frames = 0;
    }
    if (slow.frames >= slow.limit) return false;
    slow.frames++;
    return true;
  }
}
