/** The shipping firmware on its emulated board, asked over its cable as a manager would. */
import { buildFrame, EtherType, Frame, MacAddress } from '../../boards/sim/frames.ts';
import { Timing } from '../../host/abi/core.ts';
import { EmulatedBoard } from '../emulator/board.ts';
import type { PicoBoard } from '../firmware/boards.ts';
import type { Elf } from '../firmware/elf.ts';
import { communityMessage, firstNumberIn, Pdu } from './messages.ts';
import { meter, only } from './meter.ts';
import { configuredImage, type Exchange } from './program.ts';

const MANAGER_PORT = 50000;
const MILLISECOND = 1000;
const MOST_MILLISECONDS = 2000;
const IDLE_TICKS = 20;

export class Firmware {
  readonly #board: EmulatedBoard;
  /** From reset until the agent has started, in emulated time, which includes waits for flash. */
  readonly bootMicroseconds: number;

  private constructor(
    readonly elf: Elf,
    board: PicoBoard,
  ) {
    this.#board = new EmulatedBoard(configuredImage(elf), { board });
    this.#board.machine.runTo(elf.symbol('dot3_lwip_agent_bind').address);
    this.bootMicroseconds = Math.round(this.#board.machine.nowMicroseconds());
  }

  static async boot(elf: Elf, board: PicoBoard): Promise<Firmware> {
    const firmware = new Firmware(elf, board);
    await firmware.#board.waitUntilReachable();
    firmware.#board.segments[0].traffic = false;
    return firmware;
  }

  /** Writing the state to flash is left out. */
  ask(data: Buffer): Exchange {
    const { lan, machine, agentPort } = this.#board;
    let reply: Buffer | undefined;
    lan.once('datagram', (datagram) => (reply = datagram.data));
    const { gateway: from, board: to } = lan.subnet;
    const send = (): void => {
      lan.sendDatagram({ from, fromPort: MANAGER_PORT, to, toPort: agentPort, data });
      for (let waited = 0; !reply && waited < MOST_MILLISECONDS; waited++)
        this.#board.run(MILLISECOND);
    };
    const costs = meter(machine, this.elf, 'dot3_agent_receive', send, 'dot3_import_write_state');
    if (!reply) throw new Error('the firmware did not answer');
    return { reply, cost: only(costs) };
  }

  /** The value of a numeric object. */
  read(oid: string): number {
    const { reply } = this.ask(communityMessage({ type: Pdu.get, oids: [oid] }));
    return firstNumberIn(reply);
  }

  /** The mean of a tick on a quiet link, with the driver's polling and its waits for SPI. */
  idleTick(): number {
    const run = (): void => this.#board.run(IDLE_TICKS * Timing.tickMilliseconds * MILLISECOND);
    run();
    const costs = meter(this.#board.machine, this.elf, 'dot3_agent_poll', run);
    return Math.round(costs.reduce((sum, cost) => sum + cost.elapsedCycles, 0) / IDLE_TICKS);
  }

  /** Fetching a frame of the least size from the chip, and counting it. */
  receiveFrame(): number {
    const { cable, lan, machine, segments } = this.#board;
    const frame = { to: lan.boardMac, from: MacAddress.partner, type: EtherType.ipv4 };
    const costs = meter(machine, this.elf, 'dot3_port_receive', () => {
      cable.send({ bytes: buildFrame({ ...frame, length: Frame.minBytes }) });
      void segments[0].board.drain();
    });
    return Math.max(...costs.map((cost) => cost.elapsedCycles));
  }
}
