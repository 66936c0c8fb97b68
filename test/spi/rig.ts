/** A real driver on its chip's model and a cable, driven as the core would drive it. */
import { Cable } from '../../sim/wire/cable.ts';
import { ManualClock } from '../../sim/wire/clock.ts';
import { buildFrame, EtherType, type FrameFields, MacAddress } from '../../sim/wire/frames.ts';
import type { SpiPort } from '../../sim/ports/spi-port.ts';
import type { Clock, Medium, SpiDevice } from '../../sim/wire/wire.ts';
import { Counter, MacFlag, Mode } from '../../host/abi/port.ts';

export const OWN = Uint8Array.of(0x02, 0x11, 0x22, 0x33, 0x44, 0x55);
export const USUAL_FLAGS = MacFlag.receive | MacFlag.transmit | MacFlag.multicast;

export const Mii = { BMCR: 0, BMSR: 1, ID1: 2, ID2: 3, ANAR: 4 };
export const BMCR = {
  reset: 0x8000,
  speed100: 0x2000,
  autoneg: 0x1000,
  powerDown: 0x0800,
  isolate: 0x0400,
  restart: 0x0200,
  fullDuplex: 0x0100,
};
export const BMSR = { autonegComplete: 0x20, link: 0x04, jabber: 0x02 };

const COUNTER_NAMES = Object.keys(Counter);
let serial = 0;

/** No two frames have the same data, so a stale or shifted one cannot pass for another. */
function frame(fields: FrameFields): Uint8Array {
  const bytes = buildFrame(fields);
  serial++;
  if (!fields.words) bytes.subarray(14).forEach((_, at, data) => (data[at] = serial + at * 7));
  return bytes;
}

export function incoming(fields: Partial<FrameFields> = {}): Uint8Array {
  return frame({ to: OWN, from: MacAddress.partner, type: EtherType.ipv4, ...fields });
}

export function outgoing(fields: Partial<FrameFields> = {}): Uint8Array {
  return frame({ to: MacAddress.partner, from: OWN, type: EtherType.ipv4, ...fields });
}

export function control(...words: number[]): Partial<FrameFields> {
  return { to: MacAddress.macControl, type: EtherType.macControl, words };
}

export type PortFactory<Model extends SpiDevice> = (
  medium: Medium,
  clock: Clock,
  address: Uint8Array,
) => SpiPort<Model>;

export class Rig<Model extends SpiDevice = SpiDevice> {
  readonly clock = new ManualClock();
  readonly cable = new Cable(this.clock);
  readonly port: SpiPort<Model>;
  /** The frames that reached the partner. */
  readonly sent: Uint8Array[] = [];
  #flags = USUAL_FLAGS;
  #mode: number = Mode.none;
  #counted: Uint32Array;

  constructor(create: PortFactory<Model>) {
    this.port = create(this.cable, this.clock, OWN);
    this.#counted = this.port.readCounters();
    this.cable.onFrame((bytes) => this.sent.push(bytes));
    this.settle();
  }

  tick(): void {
    this.clock.advanceMicroseconds(100_000);
    this.cable.update();
    this.port.poll(this.clock.nowMicroseconds() / 1000);
    this.port.phyRead(Mii.BMSR);
    const mode = this.port.phyMode();
    if (mode === this.#mode) return;
    this.#mode = mode;
    this.configure(this.#flags);
  }

  /** Long enough for a link to come up. */
  settle(): void {
    for (let tick = 0; tick < 6; tick++) this.tick();
  }

  configure(flags: number, slowProtocolLimit = 10): void {
    this.#flags = flags & ~MacFlag.initialize;
    this.port.configureMac(flags, this.#mode, slowProtocolLimit);
  }

  /** Forces both ends to 10 Mb/s. */
  force10(duplex: 'half' | 'full'): this {
    this.cable.setPartner({ kind: 'forced', mode: Mode[`${duplex}10`] });
    this.port.phyWrite(Mii.BMCR, duplex === 'full' ? BMCR.fullDuplex : 0);
    this.settle();
    return this;
  }

  drain(): Uint8Array[] {
    const frames = [];
    for (let bytes; (bytes = this.port.receive());) frames.push(new Uint8Array(bytes));
    return frames;
  }

  /** Sends good frames to the port, and returns those that it hands on. */
  deliver(...frames: Uint8Array[]): Uint8Array[] {
    for (const bytes of frames) this.cable.send({ bytes });
    return this.drain();
  }

  /** Every counter that grew since the last call. Histogram cells are `collisions1` and so on. */
  growth(): Record<string, number> {
    const before = this.#counted;
    this.#counted = this.port.readCounters();
    const grown: Record<string, number> = {};
    this.#counted.forEach((value, counter) => {
      if (value === before[counter]) return;
      const cell = counter - Counter.collisionHistogram;
      const measured = this.port.info.measured >> BigInt(cell < 0 ? counter : counter - cell);
      const name = cell < 0 ? COUNTER_NAMES[counter]! : `collisions${cell + 1}`;
      if (!(measured & 1n)) throw new Error(`${name} grew, yet is not said to be measured`);
      grown[name] = value - before[counter]!;
    });
    return grown;
  }

  /** How long the driver waits, and how many bytes cross the bus, during `action`. */
  cost(action: () => void): { microseconds: number; bytes: number } {
    const { waitedMicroseconds, bytesMoved } = this.port.bus;
    action();
    return {
      microseconds: this.port.bus.waitedMicroseconds - waitedMicroseconds,
      bytes: this.port.bus.bytesMoved - bytesMoved,
    };
  }
}

/** One transaction behind the driver's back, or with no driver at all. */
export function transact(device: SpiDevice, ...bytes: number[]): number[] {
  device.select(false);
  device.select(true);
  const answer = bytes.map((byte) => device.exchange(byte));
  device.select(false);
  return answer;
}
