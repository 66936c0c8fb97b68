/** One port's surroundings: its cable, and the light traffic that crosses it. */
import type { Advertised } from './announcer.ts';
import type { Cable } from './cable.ts';
import { CdpPartner } from './cdp-partner.ts';
import { buildFrame, EtherType, Frame, MacAddress, readWord, typeOf } from './frames.ts';
import { LldpPartner } from './lldp-partner.ts';
import { isFullDuplex } from './negotiation.ts';
import type { Port } from '../agent/port.ts';
import type { Clock, Link, TransmitOutcome, WireFrame } from './wire.ts';

/** The software above a port, as traffic and commands need it. */
export interface BoardSide {
  /** The port's MAC address. */
  readonly address: Uint8Array;
  /** Has the board send this frame. Real firmware is provoked into an ARP reply instead. */
  transmit(frame: Uint8Array): void;
  /** Returns once the board has taken what arrived, and has sent what it was asked to. */
  drain(): void | Promise<void>;
  /** Gives a background frame the content that real firmware expects of its type. */
  fill?(frame: Uint8Array): void;
  /** False while a switch holds the background frames back. */
  forwards?(): boolean;
  /** For a port that can: makes the counters move as if `event` had happened `times` times. */
  readonly repeat?: Repeat;
}

/** Returns how many times it counted: fewer than asked where a 32-bit counter would lap. */
export type Repeat = (times: number, event: () => void) => number;

/** The side of a simulated board: frames go straight to the port, and `take` gets those that arrive. */
export function boardSideOf(
  port: Port & { readonly repeat?: Repeat },
  take?: (frame: Uint8Array) => void,
): BoardSide {
  return {
    address: port.info.address,
    transmit: (frame) => void port.transmit(frame),
    drain: () => {
      for (let frame = port.receive(); frame; frame = port.receive()) take?.(frame);
    },
    repeat: port.repeat?.bind(port),
  };
}

const EXCHANGE_MICROSECONDS = 200_000;
/** After a jump of the clock only this many are made up for: they fit any chip's buffer. */
const MOST_EXCHANGES_AT_ONCE = 5;
const RUNT_BYTES = 36;
const Arp = { operationOffset: Frame.headerBytes + 6, reply: 2 } as const;

interface Exchange {
  readonly length: number;
  readonly group?: Uint8Array;
  /** What a duplex mismatch does to the frames of the half-duplex end. */
  readonly clash?: 'late' | 'early';
}

const EXCHANGES: readonly Exchange[] = [
  { length: 98, clash: 'late' },
  { length: 60, group: MacAddress.broadcast },
  { length: 342, clash: 'late' },
  { length: 74, clash: 'early' },
  { length: 128, clash: 'late' },
  { length: 60, group: MacAddress.allHosts },
];

const CLASH_OUTCOMES: Record<'late' | 'early', TransmitOutcome> = {
  late: { collisions: 1, lateCollision: true, aborted: true },
  early: { collisions: 1, aborted: false },
};

export class Segment {
  readonly cable: Cable;
  readonly board: BoardSide;
  readonly lldp: LldpPartner;
  readonly cdp: CdpPartner;
  readonly advertised: Advertised = {};
  /** Whether background frames flow: five a second in each direction. */
  traffic = true;
  readonly #clock: Clock;
  #lastExchangeAt: number;
  #exchanges = 0;

  constructor(cable: Cable, clock: Clock, board: BoardSide, ifIndex = 1) {
    this.cable = cable;
    this.board = board;
    const partnerPort = { cable, clock, number: ifIndex, advertised: this.advertised };
    this.lldp = new LldpPartner(partnerPort);
    this.cdp = new CdpPartner(partnerPort);
    this.#clock = clock;
    this.#lastExchangeAt = clock.nowMicroseconds();
  }

  /** Lets time act on the cable and the traffic. The board then takes the frames that arrived. */
  update(): void {
    this.cable.update();
    this.lldp.update();
    this.cdp.update();
    const elapsed = this.#clock.nowMicroseconds() - this.#lastExchangeAt;
    const due = Math.floor(elapsed / EXCHANGE_MICROSECONDS);
    this.#lastExchangeAt += due * EXCHANGE_MICROSECONDS;
    for (let left = Math.min(due, MOST_EXCHANGES_AT_ONCE); left > 0; left--) {
      const flows = this.traffic && this.board.forwards?.() !== false;
      if (flows && this.cable.link) this.#exchange(this.cable.link);
    }
  }

  #exchange({ mode, partnerMode }: Link): void {
    const { length, group, clash } = EXCHANGES[this.#exchanges++ % EXCHANGES.length] as Exchange;
    const own = this.board.address;
    const { partner } = MacAddress;
    const type = EtherType.ipv4;
    const mismatch = mode === partnerMode ? undefined : clash;

    if (!this.cable.partnerPaused) {
      const bytes = buildFrame({ to: group ?? own, from: partner, type, length });
      this.board.fill?.(bytes);
      this.cable.send(mismatch && isFullDuplex(mode) ? cutShort(bytes, mismatch) : { bytes });
    }
    const asked = buildFrame({ to: group ?? partner, from: own, type, length });
    if (mismatch && !isFullDuplex(mode)) {
      // Firmware with no address sends no reply, and its DHCP frames must not clash instead.
      const isBackground = (frame: Uint8Array): boolean =>
        isArpReply(frame) || Buffer.compare(frame, asked) === 0;
      this.cable.setNextOutcome(CLASH_OUTCOMES[mismatch], isBackground);
    }
    this.board.transmit(asked);
  }
}

function isArpReply(frame: Uint8Array): boolean {
  return typeOf(frame) === EtherType.arp && readWord(frame, Arp.operationOffset) === Arp.reply;
}

/** A half-duplex partner that senses a collision stops sending, and leaves no valid FCS. */
function cutShort(bytes: Uint8Array, clash: 'late' | 'early'): WireFrame {
  return { bytes: clash === 'early' ? bytes.subarray(0, RUNT_BYTES) : bytes, badFcs: true };
}
