/** A firmware on its emulated board, asked over its cable as a manager would. */
import { buildFrame, EtherType, Frame, MacAddress } from '../../sim/wire/frames.ts';
import { Timing } from '../../host/abi/core.ts';
import { EmulatedBoard } from '../emulator/board.ts';
import type { PicoBoard } from '../firmware/boards.ts';
import type { Elf } from '../firmware/elf.ts';
import { answersIn, communityMessage } from './requests.ts';
import { type Cost, CYCLES_PER_MICROSECOND, Meter, type Scope, withMisses } from './meter.ts';
import { configuredImage, type Exchange } from './program.ts';

const MANAGER_PORT = 50000;
const MILLISECOND = 1000;
const MOST_MILLISECONDS = 2000;
const IDLE_TICKS = 20;
const FRAMES = 3;

/** The function after which an agent has started, and the part of a request that counts. */
const AGENTS = {
  dot3: {
    started: 'dot3_lwip_agent_bind',
    request: { name: 'dot3_agent_receive', except: 'dot3_import_write_state' },
  },
  lwip: { started: 'snmp_init', request: { name: 'snmp_receive', except: 'snmp_sendto' } },
} as const;

/** Cycles with no miss of the flash cache, and with the misses that there were. */
export interface Figure {
  readonly cycles: number;
  readonly cached: number;
}

export interface BootOptions {
  readonly agent?: keyof typeof AGENTS;
  readonly board?: PicoBoard;
  readonly config?: object;
  readonly appImage?: Uint8Array;
}

/** With the waits for peripherals. */
function elapsed(costs: readonly Cost[], count: number): Figure {
  const mean = (of: (cost: Cost) => number): number =>
    Math.round(costs.reduce((sum, cost) => sum + of(cost), 0) / count);
  return {
    cycles: mean(({ elapsedCycles }) => elapsedCycles),
    cached: mean(({ elapsedCycles, misses }) => withMisses(elapsedCycles, misses)),
  };
}

export class Firmware {
  readonly #board: EmulatedBoard;
  readonly #request: Scope;
  readonly meter: Meter;
  /** From reset until the agent has started, with its waits for flash. */
  readonly start: Figure;

  private constructor(
    readonly elf: Elf,
    { agent = 'dot3', board = 'w5500-evb-pico', config, appImage }: BootOptions,
  ) {
    this.#board = new EmulatedBoard(configuredImage(elf, config, appImage), { board });
    this.#request = AGENTS[agent].request;
    const { machine } = this.#board;
    this.meter = new Meter(machine, elf);
    machine.runTo(elf.symbol(AGENTS[agent].started).address);
    const cycles = Math.round(machine.nowMicroseconds()) * CYCLES_PER_MICROSECOND;
    this.start = { cycles, cached: withMisses(cycles, this.meter.cache.misses) };
  }

  static async boot(elf: Elf, options: BootOptions = {}): Promise<Firmware> {
    const firmware = new Firmware(elf, options);
    await firmware.#board.waitUntilReachable();
    firmware.#board.segments[0].traffic = false;
    return firmware;
  }

  ask(data: Buffer, options: Pick<Scope, 'cold' | 'profile'> = {}): Exchange {
    const { lan, agentPort } = this.#board;
    let reply: Buffer | undefined;
    lan.once('datagram', (datagram) => (reply = datagram.data));
    const { gateway: from, board: to } = lan.subnet;
    const cost = this.meter.call({ ...this.#request, ...options }, () => {
      lan.sendDatagram({ from, fromPort: MANAGER_PORT, to, toPort: agentPort, data });
      for (let waited = 0; !reply && waited < MOST_MILLISECONDS; waited++)
        this.#board.run(MILLISECOND);
    });
    if (!reply) throw new Error('the firmware did not answer');
    return { reply, cost };
  }

  /** The value of a numeric object. */
  read(oid: string): number {
    const { reply } = this.ask(communityMessage({ type: 'get', oids: [oid] }));
    return Number(answersIn(reply)[0]?.value);
  }

  /** The mean of a tick on a quiet link, with the driver's polling and its waits for SPI. */
  idleTick(cold = false): Figure {
    const run = (): void => this.#board.run(IDLE_TICKS * Timing.tickMilliseconds * MILLISECOND);
    run();
    return elapsed(this.meter.calls({ name: 'dot3_agent_poll', cold }, run), IDLE_TICKS);
  }

  /** Fetching a frame of the least size from the chip, and counting it. It is the last of a few. */
  receiveFrame(cold = false): Figure {
    const { cable, lan, segments } = this.#board;
    const frame = { to: lan.boardMac, from: MacAddress.partner, type: EtherType.ipv4 };
    let costs: Cost[] = [];
    for (let count = 0; count < FRAMES; count++) {
      costs = this.meter.calls({ name: 'dot3_port_receive', cold }, () => {
        cable.send({ bytes: buildFrame({ ...frame, length: Frame.minBytes }) });
        void segments[0].board.drain();
      });
    }
    // The other calls found no frame.
    costs.sort((one, other) => other.elapsedCycles - one.elapsedCycles);
    return elapsed(costs.slice(0, 1), 1);
  }
}
