/** An agent, its ports and their cables, on a clock that moves only when it is told to. */
import { Limit, StartStatus, Timing } from '../host/abi/core.ts';
import { STATE_MESSAGES } from '../host/abi/messages.ts';
import type { Agent, AgentOptions, StartStatusName } from './agent/types.ts';
import { startAgent } from './start-agent.ts';
import { UserError } from '../lib/user-error.ts';
import { type PortFactory, portFactory, type PortKind } from './boards.ts';
import { Cable } from './wire/cable.ts';
import {
  ManualClock,
  MICROSECONDS_PER_MILLISECOND,
  MICROSECONDS_PER_SECOND,
} from './wire/clock.ts';
import { type CommandTarget, runCommand } from './commands/index.ts';
import { isDiscovery } from './wire/frames.ts';
import type { Port, PortInfo } from './agent/port.ts';
import { Peripherals, type Pinout, SimulatedPins } from './peripherals.ts';
import type { PushFlash } from './agent/flash.ts';
import { openPushFlash, type PushStore } from './push-flash.ts';
import { boardSideOf, Segment } from './wire/segment.ts';

const TICK_MICROSECONDS = Timing.tickMilliseconds * MICROSECONDS_PER_MILLISECOND;
/** The core must see the clock at least once a day. */
const LONGEST_STEP_MICROSECONDS = 23 * 3600 * MICROSECONDS_PER_SECOND;
/** Locally administered. Then come two bytes of the board's number, and the ifIndex. */
const MAC_PREFIX = [0x02, 0xd3, 0x00];

const REFUSALS: Partial<Record<StartStatusName, string>> = {
  configDamaged: 'its configuration image is damaged',
  configTooNew: 'its configuration image is from a newer release',
  objectsDamaged: 'the table of your own objects is damaged',
  badPorts: `the configuration forces a mode that its port lacks, or there are not 1 to ${Limit.ports} ports`,
  noMemory: 'its ports, configuration and objects do not fit in its memory',
  otherBoard: 'its configuration image is for another board',
  appFailedOnTrial: 'the application that was pushed cannot run',
};

export class StartError extends UserError {
  readonly status: StartStatusName;

  constructor(status: StartStatusName) {
    super(`the agent cannot start: ${REFUSALS[status]}`);
    this.status = status;
  }
}

export interface BoardParts extends Omit<AgentOptions, 'ports' | 'appBoard' | 'restart'> {
  /** Stands in for `flash`. Without either the board takes no pushes. */
  readonly pushStore?: PushStore;
  readonly pinout: Pinout;
  readonly ports: readonly (PortKind | PortFactory)[];
  /** Its place in a fleet, which sets its MAC addresses apart. */
  readonly number: number;
  /** Which of the ABI's media the port's cable is, if not twisted pair. */
  mediumOf(ifIndex: number): number | undefined;
  /** May throw, to refuse the ports before the agent sees them. */
  checkPorts(ports: PortInfo[]): void;
}

function macAddress(boardNumber: number, ifIndex: number): Uint8Array {
  const address = Buffer.from([...MAC_PREFIX, 0, 0, ifIndex]);
  address.writeUInt16BE(boardNumber, MAC_PREFIX.length);
  return Uint8Array.from(address);
}

/** The simulator judges its state itself, and says more than a board can. */
function isAboutState(line: string): boolean {
  return Object.values(STATE_MESSAGES).some((message) => line.startsWith(message));
}

function statusOf({ status }: Agent): StartStatusName {
  return Object.keys(StartStatus)[status] as StartStatusName;
}

export class SimulatedBoard implements CommandTarget {
  readonly canAdvance = true;
  readonly clock = new ManualClock();
  /** By ifIndex, from 1. */
  readonly ports: Port[] = [];
  readonly segments: Segment[] = [];
  readonly peripherals: Peripherals;
  readonly #parts: BoardParts;
  readonly #flash: PushFlash | undefined;
  #agent: Agent;
  /** `ok`, or what is wrong with the stored state. */
  readonly status: StartStatusName;
  #nextUpdate = 0;
  #lastCommand: Promise<unknown> = Promise.resolve();
  #isRestartDue = false;
  #stopped = false;
  #inAgent = false;

  /** Links are down until the board has run for a while: see `settle`. */
  constructor(parts: BoardParts) {
    for (const kind of parts.ports) {
      const ifIndex = this.ports.length + 1;
      const cable = new Cable(this.clock, parts.mediumOf(ifIndex));
      const address = macAddress(parts.number, ifIndex);
      const port = portFactory(kind)(cable, this.clock, address);
      this.ports.push(port);
      const side = boardSideOf(port, (frame) => this.#offer(ifIndex, frame));
      this.segments.push(new Segment(cable, this.clock, side, ifIndex));
    }
    parts.checkPorts(this.ports.map(({ info }) => info));
    this.peripherals = new Peripherals(parts.pinout);
    this.#parts = parts;
    const { flash, pushStore, image, log } = parts;
    this.#flash = flash ?? (pushStore && openPushFlash(image, pushStore, log));
    this.#agent = this.#startAgent();
    this.status = statusOf(this.#agent);
  }

  /** A user's handler runs in the middle of a request, and must not come back in. */
  get agent(): Agent {
    if (this.#stopped) throw new UserError('the board has stopped');
    if (this.#inAgent) throw new UserError('a board cannot be used from its own callback');
    return this.#agent;
  }

  receive(...request: Parameters<Agent['receive']>): Buffer | undefined {
    return this.#enter((agent) => agent.receive(...request));
  }

  notify(notification: number, row: number): boolean {
    return this.#enter((agent) => agent.notify(notification, row));
  }

  /** Lets time pass in one step, or in one step a day. */
  run(microseconds: number): void {
    let left = microseconds;
    do {
      const step = Math.min(left, LONGEST_STEP_MICROSECONDS);
      this.clock.advanceMicroseconds(step);
      this.#updateSegments();
      this.#pollAgent();
      left -= step;
    } while (left > 0);
  }

  /** Like `run`, but cheap enough for each request: cables and chips move only once a tick. */
  elapse(microseconds: number): void {
    if (this.clock.nowMicroseconds() + microseconds >= this.#nextUpdate) {
      this.run(microseconds);
    } else {
      this.clock.advanceMicroseconds(microseconds);
      this.#pollAgent();
    }
  }

  /** Runs a line of the command language, after any that are still running. */
  command(line: string): Promise<void> {
    const done = this.#lastCommand.then(() => runCommand(line, this));
    this.#lastCommand = done.catch(() => undefined);
    return done;
  }

  stop(): void {
    if (!this.#stopped) this.agent.stop();
    this.#stopped = true;
  }

  get #nowMilliseconds(): number {
    return Math.floor(this.clock.nowMicroseconds() / MICROSECONDS_PER_MILLISECOND);
  }

  #startAgent(): Agent {
    const parts = this.#parts;
    const agent = startAgent({
      ...parts,
      // They stand for a firmware's C, which one that is provisioned with an application lacks.
      objects: parts.appImage ? undefined : parts.objects,
      appBoard: new SimulatedPins(this.peripherals, parts.log),
      ports: this.ports,
      flash: this.#flash,
      restart: () => (this.#isRestartDue = true),
      log: (line) => isAboutState(line) || parts.log(line),
      startMilliseconds: this.#nowMilliseconds,
    });
    if (agent.status > StartStatus.stateNotStored) throw new StartError(statusOf(agent));
    return agent;
  }

  /** Unlike a real board's, its links stay up. If a trial cannot start, the next start goes back. */
  restart(): void {
    this.#agent.stop();
    try {
      this.#agent = this.#startAgent();
    } catch (error) {
      this.#parts.log((error as Error).message);
      this.#agent = this.#startAgent();
    }
    this.#isRestartDue = false;
    this.#agent.poll(this.#nowMilliseconds);
  }

  #offer(ifIndex: number, frame: Uint8Array): void {
    if (isDiscovery(frame)) this.#enter((agent) => agent.takeFrame(ifIndex, frame));
  }

  #updateSegments(): void {
    const ticks = Math.floor(this.clock.nowMicroseconds() / TICK_MICROSECONDS);
    this.#nextUpdate = (ticks + 1) * TICK_MICROSECONDS;
    for (const segment of this.segments) {
      segment.update();
      void segment.board.drain();
    }
  }

  #pollAgent(): void {
    this.#enter((agent) => {
      agent.poll(this.#nowMilliseconds);
      if (this.#isRestartDue) this.restart();
    });
  }

  #enter<Result>(call: (agent: Agent) => Result): Result {
    const { agent } = this;
    this.#inAgent = true;
    try {
      return call(agent);
    } finally {
      this.#inAgent = false;
    }
  }
}
