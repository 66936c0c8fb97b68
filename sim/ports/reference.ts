/** An ideal port on any medium, which can do and measures all that the MIBs have for it. */
import { CableFault, Chip, MaxFrame, Medium as MediumKind } from '../../host/abi/port.ts';
import { Mode, TestAnswer, TestCommand, TestState } from '../../host/abi/port.ts';
import type { Port, PortInfo } from '../agent/port.ts';
import type { StationExtras, TestFault } from '../wire/cable.ts';
import { Clause22Phy } from '../chips/clause22.ts';
import { Frame } from '../wire/frames.ts';
import { Counters } from '../reference/counters.ts';
import { FixedPhy } from '../reference/fixed-phy.ts';
import { ReferenceMac } from '../reference/mac.ts';
import { factsOn } from '../reference/media.ts';
import type {
  ChipFault,
  Clock,
  Medium,
  Station,
  TransmitOutcome,
  WireFrame,
} from '../wire/wire.ts';

const TEST_MICROSECONDS = 200_000;
const DECIMETRES_PER_METRE = 10;
const NO_ANSWER = -1;

export class ReferencePort implements Port {
  readonly info: PortInfo;
  readonly #medium: Medium;
  readonly #clock: Clock;
  readonly #counters = new Counters();
  readonly #phy: Clause22Phy | FixedPhy;
  readonly #mac: ReferenceMac;
  #faulty = false;
  /** It has had a fault, and has not been restarted since. */
  #failed = false;
  #testFault: TestFault = 'ok';
  #test: { readonly command: number; readonly endsAt: number } | undefined;
  #testAnswer: number = TestState.initError;

  constructor(medium: Medium, clock: Clock, address: Uint8Array) {
    const facts = factsOn(medium.kind);
    const { abilities } = facts;
    this.info = { ...facts, chip: Chip.reference, maxFrame: MaxFrame.tagged, address };
    this.#medium = medium;
    this.#clock = clock;
    this.#phy =
      medium.kind === MediumKind.twistedPair
        ? new Clause22Phy(medium, { id: 0, abilities, advertised: abilities })
        : new FixedPhy(medium);
    this.#mac = new ReferenceMac(this.#counters, clock, address, (frame) => this.#send(frame));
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

  #send(frame: Uint8Array): TransmitOutcome {
    if (!this.#connected) return { collisions: 0, aborted: false };
    const outcome = this.#medium.transmit(frame);
    if (this.#phy instanceof FixedPhy) this.#phy.noteSent(outcome);
    return outcome;
  }

  /** The PHY counts a bad symbol whatever the MAC makes of its frame. */
  #arrive(frame: WireFrame): void {
    if (!this.#connected) return;
    const tooBrief = this.#phy.mode === Mode.full1000 && frame.bytes.length < Frame.minBytes;
    if (frame.symbolError && !tooBrief) this.#counters.add('symbolErrors');
    this.#mac.arrive(frame);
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
    const phy = this.#phy;
    const ofMedium: Partial<Station & StationExtras> =
      phy instanceof FixedPhy
        ? { setInvalidSignal: (invalid) => phy.setInvalidSignal(invalid) }
        : { offerChanged: (abilities) => phy.offerChanged(abilities) };
    return {
      ...ofMedium,
      linkChanged: (link) => phy.linkChanged(link),
      receive: (frame) => this.#arrive(frame),
      setJabber: (jabbering) => phy.setJabber(jabbering),
      setRemoteFault: (signalled, reason) => phy.setRemoteFault(signalled, reason),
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
