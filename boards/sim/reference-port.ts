/** An ideal 10/100/1000 port that can do, and measures, everything in the MIBs. */
import {
  Ability,
  CableFault,
  Capability,
  Chip,
  Counter,
  MaxFrame,
  TestAnswer,
  TestCommand,
  TestState,
} from '../../host/abi/port.ts';
import type { StationExtras, TestFault } from './cable.ts';
import { Clause22Phy } from './chips/clause22.ts';
import type { Port, PortInfo } from '../../host/port-types.ts';
import { Counters } from './reference/counters.ts';
import { ReferenceMac } from './reference/mac.ts';
import type { ChipFault, Clock, Medium, Station } from './wire.ts';

const TEST_MICROSECONDS = 200_000;
const DECIMETRES_PER_METRE = 10;
const NO_ANSWER = -1;

function allOf(flags: Record<string, number>): number {
  return Object.values(flags).reduce((all, flag) => all | flag);
}

export class ReferencePort implements Port {
  readonly info: PortInfo;
  readonly #medium: Medium;
  readonly #clock: Clock;
  readonly #counters = new Counters();
  readonly #phy: Clause22Phy;
  readonly #mac: ReferenceMac;
  #faulty = false;
  /** It has had a fault, and has not been restarted since. */
  #failed = false;
  #testFault: TestFault = 'ok';
  #test: { readonly command: number; readonly endsAt: number } | undefined;
  #testAnswer: number = TestState.initError;

  constructor(medium: Medium, clock: Clock, address: Uint8Array) {
    const abilities = allOf(Ability);
    this.info = {
      description: 'dot3 reference port, 10/100/1000',
      measured: (1n << BigInt(Counter.collisionHistogram + 1)) - 1n,
      capabilities: allOf(Capability) & ~Capability.observed,
      abilities,
      chip: Chip.reference,
      maxFrame: MaxFrame.tagged,
      address,
    };
    this.#medium = medium;
    this.#clock = clock;
    this.#phy = new Clause22Phy(medium, { id: 0, abilities, advertised: abilities });
    this.#mac = new ReferenceMac(this.#counters, clock, address, (frame) =>
      this.#connected ? medium.transmit(frame) : { collisions: 0, aborted: false },
    );
    medium.attach(this.#asStation());
    this.#phy.reset();
  }

  readCounters(): Uint32Array {
    return this.#counters.values;
  }

  poll(): void {
    if (this.#failed && !this.#faulty) this.#restart();
    this.#mac.resume();
  }

  phyRead(register: number): number {
    return this.#failed ? NO_ANSWER : this.#phy.read(register);
  }

  phyWrite(register: number, value: number): void {
    if (!this.#failed) this.#phy.write(register, value);
  }

  phyMode(): number {
    return this.#phy.mode;
  }

  configureMac(flags: number, mode: number, slowProtocolLimit: number): void {
    this.#mac.configure(flags, mode, slowProtocolLimit);
  }

  /** Frames stand still during a test but, unlike a real chip's, the link stays up. */
  test(command: number): number {
    const now = this.#clock.nowMicroseconds();
    if (command === TestCommand.loopback || command === TestCommand.tdr) {
      this.#test = { command, endsAt: now + TEST_MICROSECONDS };
    }
    if (!this.#test) return this.#testAnswer;
    const unable = this.#failed || this.#testFault === 'no-start';
    if (command === TestCommand.abort || unable) {
      this.#testAnswer = TestState.initError;
    } else if (now < this.#test.endsAt) return TestState.running;
    else if (this.#test.command === TestCommand.tdr) this.#testAnswer = this.#reflection();
    else this.#testAnswer = this.#testFault === 'ok' ? TestState.passed : TestState.loopbackError;
    this.#test = undefined;
    return this.#testAnswer;
  }

  transmit(frame: Uint8Array): boolean {
    return this.#mac.transmit(frame);
  }

  receive(): Uint8Array | undefined {
    return this.#mac.receive();
  }

  /** Lets a command count billions of events without making each: see `Repeat`. */
  repeat(times: number, event: () => void): number {
    return this.#counters.repeat(times, event);
  }

  get #connected(): boolean {
    return this.#phy.connected && !this.#test;
  }

  #reflection(): number {
    if (this.#testFault === 'corrupt') {
      return TestState.passed | (CableFault.unknown << TestAnswer.faultShift);
    }
    const { kind, metres } = this.#medium.condition;
    const fault = kind === 'ok' ? CableFault.none : CableFault[kind];
    const decimetres = kind === 'ok' ? 0 : Math.round(metres * DECIMETRES_PER_METRE);
    const found = (fault << TestAnswer.faultShift) | (decimetres << TestAnswer.distanceShift);
    return TestState.passed | found;
  }

  #setFault(fault: ChipFault): void {
    if (fault === 'corrupt-ring') {
      this.#counters.add('internalReceiveErrors');
    } else if (fault === 'ok') {
      this.#faulty = false;
    } else {
      this.#faulty = this.#failed = true;
      this.#medium.signal({ kind: 'off' });
    }
  }

  #restart(): void {
    this.#failed = false;
    this.#counters.add('chipResets');
    this.#mac.initialize();
    this.#phy.reset();
  }

  #asStation(): Station & Partial<StationExtras> {
    return {
      linkChanged: (link) => this.#phy.linkChanged(link),
      receive: (frame) => {
        if (this.#connected) this.#mac.arrive(frame);
      },
      setJabber: (jabbering) => this.#phy.setJabber(jabbering),
      setRemoteFault: (signalled) => this.#phy.setRemoteFault(signalled),
      setFault: (fault) => this.#setFault(fault),
      falseCarrier: () => this.#counters.add('falseCarriers'),
      lowPowerIdle: (direction, microseconds) => {
        this.#counters.add(`${direction}LpiTransitions`);
        this.#counters.add(`${direction}LpiMicroseconds`, microseconds);
      },
      setStarved: (starved) => {
        this.#mac.starved = starved;
      },
      setTestFault: (fault) => {
        this.#testFault = fault;
      },
    };
  }
}
