/** A whole board in emulated time: the processor, its Ethernet chip, the cable and the network. */
import type { SpiWiring } from '../../boards/descriptor.ts';
import { Cable } from '../../sim/wire/cable.ts';
import { Enc28j60Model } from '../../sim/chips/enc28j60.ts';
import { W5500Model } from '../../sim/chips/w5500.ts';
import { type CommandTarget, settle } from '../../sim/commands/index.ts';
import { Peripherals } from '../../sim/peripherals.ts';
import { pinoutOf } from '../../sim/pinouts.ts';
import { Segment } from '../../sim/wire/segment.ts';
import { UserError } from '../../lib/user-error.ts';
import { PICO_BOARDS, type PicoBoard } from '../firmware/boards.ts';
import type { FlashImage } from '../firmware/flash-image.ts';
import { configuredNetwork, configuredWiring, type NetworkSettings } from '../firmware/inspect.ts';
import { configOf, nextConfig } from '../firmware/push-slots.ts';
import { SNMP_PORT } from '../manager/target.ts';
import { Lan } from './lan/lan.ts';
import { Machine, type MachineOptions } from './machine.ts';
import { connectPeripherals } from './peripheral-wiring.ts';
import { connectSpi } from './spi-wiring.ts';

const MODELS = { w5500: W5500Model, enc28j60: Enc28j60Model };

/** The network is served at least this often while the core is busy. */
const WORK_MICROSECONDS = 500;
/** The most that an idle board is left asleep: half a tick of the agent. */
const OVERSLEEP_MICROSECONDS = 50_000;
/** After a frame has arrived, the board gets this long, at its own pace, to notice it. */
const NOTICE_MICROSECONDS = 1100;
/** A board that never sleeps is taken to have dealt with a frame after this long. */
const DRAIN_MICROSECONDS = 20_000;
const PING_INTERVAL_MICROSECONDS = 200_000;
const START_SECONDS = 20;
const MICROSECONDS_PER_SECOND = 1e6;

export interface BoardOptions extends Omit<MachineOptions, 'connect'> {
  readonly board: PicoBoard;
  /** Where the chip is wired. Left out: where the image's configuration expects it. */
  readonly wiring?: SpiWiring;
}

export class EmulatedBoard implements CommandTarget {
  readonly machine: Machine;
  readonly cable: Cable;
  readonly lan: Lan;
  readonly segments: readonly [Segment];
  readonly peripherals: Peripherals;
  readonly canAdvance = false;
  #noticeUntil = 0;
  /** Of the configuration that this boot runs. */
  #network: NetworkSettings | undefined;

  constructor(image: FlashImage, options: BoardOptions) {
    const config = configOf(image);
    const parts = PICO_BOARDS[options.board];
    const wiring = options.wiring ?? configuredWiring(config) ?? parts.wiring;
    const network = configuredNetwork(config);
    this.peripherals = new Peripherals(pinoutOf(options.board, Object.values(wiring)));
    // The model's constructor reads the clock before there is a machine.
    const clock = { nowMicroseconds: (): number => this.machine?.nowMicroseconds() ?? 0 };
    this.cable = new Cable(clock);
    this.lan = new Lan(this.cable, clock);
    const model = new MODELS[parts.ethernet](this.cable, clock);
    this.machine = new Machine(image, {
      ...options,
      boardId: options.boardId ?? network?.boardId,
      connect: (chip, machine) => {
        connectSpi(chip, machine, wiring, model);
        this.peripherals.onChange = connectPeripherals(chip, this.peripherals);
        this.#followBoard(machine.flash);
      },
    });
    this.lan.on('sent', () => this.#expectFrame());
    const side = {
      address: this.lan.boardMac,
      transmit: (): void => this.lan.askArp(),
      fill: (frame: Uint8Array): void => this.lan.fill(frame),
      forwards: (): boolean => this.lan.port.forwards,
      drain: (): void => this.#drain(),
    };
    this.segments = [new Segment(this.cable, clock, side)];
  }

  /** Where the configuration in flash has the agent listen. */
  get agentPort(): number {
    return this.#network?.udpPort ?? SNMP_PORT;
  }

  /** The board has nothing to do until time passes. */
  get idle(): boolean {
    return this.machine.asleep && this.machine.nowMicroseconds() >= this.#noticeUntil;
  }

  /** Silences the built-in neighbour, for another network to take its place. */
  leaveLan(): void {
    this.lan.answers = false;
    this.lan.port.vlan = undefined;
    this.segments[0].traffic = false;
    this.segments[0].lldp.habit = 'off';
  }

  /** Puts a frame on the cable, and runs until the board has dealt with it. */
  receive(bytes: Uint8Array): void {
    this.cable.send({ bytes });
    this.#drain();
  }

  /** What the processor's own sensor reads. */
  setTemperature(celsius: number): void {
    this.peripherals.celsius = celsius;
    this.peripherals.onChange();
  }

  /** Does a little: a spell of work, or one sleep of at most `mostMicroseconds`. */
  step(mostMicroseconds = OVERSLEEP_MICROSECONDS): void {
    const { machine } = this;
    if (this.idle) machine.sleep(Math.min(mostMicroseconds, OVERSLEEP_MICROSECONDS), true);
    else if (machine.asleep) machine.sleep(NOTICE_MICROSECONDS);
    machine.work(WORK_MICROSECONDS);
    this.segments[0].update();
    this.lan.update();
  }

  /** Lets time pass, as fast as it can be emulated. */
  run(microseconds: number): void {
    const end = this.machine.nowMicroseconds() + microseconds;
    for (let left = microseconds; left >= 1; left = end - this.machine.nowMicroseconds()) {
      this.step(left);
    }
    this.#drain();
  }

  /** Runs until the board answers ping: by then it has a link, an address and an agent. */
  async waitUntilReachable(): Promise<void> {
    let answered = false;
    const hear = (): void => void (answered = true);
    const seconds = START_SECONDS + this.lan.port.blockingSeconds;
    const deadline = this.machine.nowMicroseconds() + seconds * MICROSECONDS_PER_SECOND;
    this.lan.once('echo', hear);
    while (!answered && this.machine.nowMicroseconds() < deadline) {
      this.run(PING_INTERVAL_MICROSECONDS);
      this.lan.ping(new Uint8Array());
      this.#drain();
    }
    this.lan.off('echo', hear);
    if (!answered) {
      throw new UserError(
        `the board is not on the network after ${seconds} s of its time; see its serial log`,
      );
    }
    await settle(this);
  }

  /** At each boot the built-in neighbour moves to the board's subnet and VLAN. */
  #followBoard(flash: Buffer): void {
    this.#network = configuredNetwork(nextConfig(flash));
    if (this.lan.answers) this.lan.follow(this.#network);
  }

  #expectFrame(): void {
    this.#noticeUntil = this.machine.nowMicroseconds() + NOTICE_MICROSECONDS;
  }

  #drain(): void {
    this.#expectFrame();
    const end = this.machine.nowMicroseconds() + DRAIN_MICROSECONDS;
    while (!this.idle && this.machine.nowMicroseconds() < end) this.step();
  }
}
