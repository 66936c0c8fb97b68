/** One port on a cable, with no agent: just enough of the core's part to move frames. */
import { Counter, MacFlag, Mode, TestCommand, TestState } from '../../host/abi/port.ts';
import { Cable } from '../../sim/wire/cable.ts';
import { Bmsr, Mii } from '../../sim/chips/clause22.ts';
import { ManualClock } from '../../sim/wire/clock.ts';
import { runCommand, settle } from '../../sim/commands/index.ts';
import { buildFrame, EtherType, type FrameFields, MacAddress } from '../../sim/wire/frames.ts';
import type { Port } from '../../sim/agent/port.ts';
import { boardSideOf, Segment } from '../../sim/wire/segment.ts';

export const ADDRESS = Uint8Array.of(2, 0, 0, 0, 0, 1);
export const USUAL_FLAGS =
  MacFlag.receive | MacFlag.transmit | MacFlag.multicast | MacFlag.sendPause | MacFlag.obeyPause;

export type PortFactory = (cable: Cable, clock: ManualClock, address: Uint8Array) => Port;

export function frameToPort(fields: Partial<FrameFields> = {}) {
  return buildFrame({ to: ADDRESS, from: MacAddress.partner, type: EtherType.ipv4, ...fields });
}

export function frameFromPort(fields: Partial<FrameFields> = {}) {
  return buildFrame({ to: MacAddress.partner, from: ADDRESS, type: EtherType.ipv4, ...fields });
}

function nameOf(counter: number) {
  const cell = counter - Counter.collisionHistogram;
  return cell >= 0 ? `collided${cell + 1}` : Object.keys(Counter)[counter];
}

export class Bench {
  readonly clock = new ManualClock();
  readonly cable = new Cable(this.clock);
  readonly canAdvance = true;
  readonly port: Port;
  readonly segments: Segment[];
  readonly heard: Uint8Array[] = [];
  flags = USUAL_FLAGS;
  slowProtocolLimit = 10;
  mode: number = Mode.none;
  /** Each tick's first read of BMSR, which holds the latches. */
  statuses: number[] = [];
  #testing = false;
  #taken: Uint32Array;
  #totals: Record<string, number> = {};

  constructor(create: PortFactory) {
    this.port = create(this.cable, this.clock, ADDRESS);
    this.segments = [new Segment(this.cable, this.clock, boardSideOf(this.port))];
    this.segments[0].traffic = false;
    this.#taken = this.port.readCounters().slice();
    this.cable.onFrame((frame) => this.heard.push(frame));
  }

  static async linked(create: PortFactory, ...commands: string[]) {
    const bench = new Bench(create);
    await settle(bench);
    await bench.do(...commands);
    bench.statuses = [];
    return bench;
  }

  run(microseconds: number) {
    this.clock.advanceMicroseconds(microseconds);
    this.segments[0].update();
    if (!this.#testing) void this.segments[0].board.drain();
    this.port.poll(Math.floor(this.clock.nowMicroseconds() / 1000) % 2 ** 32);
    if (!this.#testing) this.#readPhy();
    this.#takeCounters();
  }

  configure(flags = this.flags) {
    this.flags = flags & ~MacFlag.initialize;
    this.port.configureMac(flags, this.mode, this.slowProtocolLimit);
  }

  /** Runs commands. Returns the counters that have moved since the last call, by name. */
  async do(...commands: string[]) {
    for (const command of commands) await runCommand(command, this);
    this.#takeCounters();
    const totals = this.#totals;
    this.#totals = {};
    return totals;
  }

  /** Runs a test to its end, and returns the answer. */
  test(command: number, meanwhile = () => {}) {
    this.#testing = true;
    let answer = this.port.test(command);
    meanwhile();
    for (let tick = 0; answer === TestState.running && tick < 50; tick++) {
      this.run(100_000);
      answer = this.port.test(TestCommand.poll);
    }
    this.#testing = false;
    return answer;
  }

  #readPhy() {
    this.statuses.push(this.port.phyRead(Mii.bmsr));
    const status = this.port.phyRead(Mii.bmsr);
    this.mode = status >= 0 && status & Bmsr.link ? this.port.phyMode() : Mode.none;
    this.configure();
  }

  #takeCounters() {
    const values = this.port.readCounters().slice();
    values.forEach((value, at) => {
      const growth = (value - this.#taken[at]) >>> 0;
      if (growth) this.#totals[nameOf(at)] = (this.#totals[nameOf(at)] ?? 0) + growth;
    });
    this.#taken = values;
  }
}
