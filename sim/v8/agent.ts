/** The core under Node's own WebAssembly engine: the twin of host/agent/agent.c. It needs no C. */
import { ConfigImage, ImageHeader } from '../../host/abi/config-image.ts';
import * as abi from '../../host/abi/core.ts';
import type { Agent, AgentOptions } from '../agent/types.ts';
import type { IpAddress } from '../../lib/addresses.ts';
import { V8App } from './app.ts';
import { CoreFault, createImports } from './imports.ts';
import { compileCore, type CoreImports, type CoreInstance, instantiateCore } from './instance.ts';

const { Address, Exchange, Limit, Reply, StartStatus, Timing } = abi;

const MILLISECONDS_PER_CENTISECOND = 10;
const TRAP_STREAK_GAP_MILLISECONDS = 60_000;
const TRAP_STREAK_LIMIT = 3;
const RESTART_PAUSE_MILLISECONDS = 10_000;
const TYPE_OFFSET = 12;
const LLDP_TYPE = Buffer.of(0x88, 0xcc);

type ExportName = keyof typeof abi.Export;

/** An image may be followed by other bytes. A damaged header is left for the core to report. */
function trimImage(given: Uint8Array): Buffer {
  const image = Buffer.from(given.subarray(0, ConfigImage.maxBytes));
  if (image.length < ImageHeader.size) return image;
  const length = image.readUInt16LE(ImageHeader.fields.length.offset);
  return length < ImageHeader.size ? image : image.subarray(0, length);
}

function isLldp(frame: Uint8Array): boolean {
  return LLDP_TYPE.equals(frame.subarray(TYPE_OFFSET, TYPE_OFFSET + LLDP_TYPE.length));
}

/** Why the core trapped. Any other error, such as a port's, is thrown on. */
function trapReason(error: unknown): string {
  if (error instanceof WebAssembly.RuntimeError || error instanceof CoreFault) return error.message;
  throw error;
}

export class V8Agent implements Agent {
  readonly status: number;
  restarts = 0;
  readonly #options: AgentOptions;
  readonly #instantiate: (imports: CoreImports) => CoreInstance;
  readonly #imports: CoreImports;
  readonly #app: V8App | undefined;
  readonly #memoryBytes: number;
  readonly #startedAt: number;
  /** Undefined between a trap and the restart. */
  #core: CoreInstance | undefined;
  #memory = Buffer.alloc(0);
  #now: number;
  #nextTick: number;
  #trapStreak = 0;
  #lastTrap = 0;

  constructor(given: AgentOptions, corePath: string) {
    this.#now = this.#nextTick = this.#startedAt = given.startMilliseconds ?? 0;
    this.#app = given.app && new V8App(given.app, given.log);
    const options = {
      ...given,
      image: trimImage(given.image),
      objects: this.#app ?? given.objects,
    };
    const { ports, image, objects } = options;
    this.#options = options;
    this.#instantiate =
      options.instantiate ?? ((imports) => instantiateCore(compileCore(corePath), imports));
    this.#imports = createImports(options, () => this.#memory);
    this.#memoryBytes = abi.linearMemoryBytes(ports.length, image.length, objects?.table.length);
    this.status = this.#boot();
  }

  poll(nowMilliseconds: number): void {
    this.#now = Math.max(this.#now, Math.floor(nowMilliseconds));
    if (this.#now < this.#nextTick) return;
    this.#nextTick += Timing.tickMilliseconds;
    if (this.#nextTick <= this.#now) this.#nextTick = this.#now + Timing.tickMilliseconds;

    this.#pollPorts();
    if (!this.#core && this.#now - this.#lastTrap >= RESTART_PAUSE_MILLISECONDS) this.#restart();
    this.#set('localAddress', this.#options.transport.localAddress);
    this.#prepareApp((notification, row) => this.notify(notification, row));
    this.#call('tick');
  }

  receive(
    request: Uint8Array,
    sourceAddress: IpAddress,
    arrivalPort: number,
    broadcast: boolean,
  ): Buffer | undefined {
    const fits = request.length <= Limit.datagramBytes;
    this.#memory.set(fits ? request : request.subarray(0, Limit.datagramBytes), Address.request);
    this.#set('requestLength', request.length);
    this.#setSource(sourceAddress);
    this.#set('arrivalPort', arrivalPort);
    this.#set('broadcast', Number(broadcast));

    this.#prepareApp();
    const result = this.#call('receive');
    const address = result >>> Reply.addressShift;
    const length = result & Reply.lengthMask;
    if (length > Limit.datagramBytes || address + length > this.#memoryBytes) {
      this.#recover('its reply is out of bounds');
      return undefined;
    }
    return length === 0 ? undefined : Buffer.from(this.#memory.subarray(address, address + length));
  }

  notify(notification: number, row: number): boolean {
    this.#set('notification', notification);
    this.#set('notificationRow', row);
    return this.#call('notify') === 1;
  }

  takeFrame(ifIndex: number, frame: Uint8Array): boolean {
    if (!isLldp(frame) || frame.length > Limit.frameBytes) return false;
    this.#memory.set(frame, Address.request);
    this.#set('requestLength', frame.length);
    this.#set('arrivalPort', ifIndex);
    return this.#call('frame') === 1;
  }

  stop(): void {
    this.#core = undefined;
  }

  #set(field: keyof typeof Exchange.fields, value: number): void {
    this.#memory.writeUInt32LE(value >>> 0, Address.exchange + Exchange.fields[field].offset);
  }

  #prepareApp(notify?: (notification: number, row: number) => void): void {
    if (!this.#app || !this.#core) return;
    this.#app.prepare(this.#now - this.#startedAt, notify);
    this.#set('appRestarts', this.#app.restarts);
    this.#set('appIsDown', Number(this.#app.isDown));
  }

  #setSource(address: IpAddress): void {
    const isIpv4 = typeof address === 'number';
    this.#set('overIpv6', Number(!isIpv4));
    if (isIpv4) this.#set('sourceAddress', address);
    else this.#memory.set(address, Address.exchange + Exchange.fields.sourceAddress6.offset);
  }

  #setClock(): void {
    this.#set('now', Math.floor(this.#now / MILLISECONDS_PER_CENTISECOND));
  }

  /** Returns 0 when the core is down or traps. */
  #call(name: ExportName): number {
    if (!this.#core) return 0;
    this.#setClock();
    try {
      return this.#core[name]();
    } catch (error) {
      this.#recover(trapReason(error));
      return 0;
    }
  }

  #pollPorts(): void {
    for (const port of this.#options.ports) port.poll(this.#now >>> 0);
  }

  #boot(): number {
    const { length } = this.#options.ports;
    if (length === 0 || length > Limit.ports) return StartStatus.badPorts;
    this.#pollPorts();
    try {
      return this.#startCore();
    } catch (error) {
      this.#options.log(`the core cannot start: ${trapReason(error)}`);
      return StartStatus.noMemory;
    }
  }

  #startCore(): number {
    const core = this.#instantiate(this.#imports);
    this.#memory = Buffer.from(core.memory.buffer, 0, this.#memoryBytes);
    this.#set('memoryBytes', this.#memoryBytes);
    this.#set('portCount', this.#options.ports.length);
    this.#set('engine', abi.Engine.v8);
    this.#set('restarts', this.restarts);
    this.#setClock();
    const status = core.start() >>> 0;
    if (status <= StartStatus.stateNotStored) this.#core = core;
    return status;
  }

  #countTrap(reason: string): void {
    const inStreak = this.#now - this.#lastTrap < TRAP_STREAK_GAP_MILLISECONDS;
    this.#trapStreak = inStreak ? this.#trapStreak + 1 : 1;
    this.#lastTrap = this.#now;
    this.restarts++;
    this.#core = undefined;
    this.#options.log(`the core trapped and restarts: ${reason}`);
  }

  #restart(): void {
    try {
      const status = this.#startCore();
      if (!this.#core) this.#countTrap(`it started with status ${status}`);
    } catch (error) {
      this.#countTrap(trapReason(error));
    }
  }

  #recover(reason: string): void {
    this.#countTrap(reason);
    if (this.#trapStreak <= TRAP_STREAK_LIMIT) this.#restart();
  }
}
