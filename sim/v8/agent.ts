/** Runs the core under Node's own WebAssembly engine, as host/agent does in C. It needs no compiler. */
import { LOG_TEXTS } from '../../host/abi/app-calls.ts';
import * as abi from '../../host/abi/core.ts';
import { MESSAGES } from '../../host/abi/messages.ts';
import type { IpAddress } from '../../lib/addresses.ts';
import type { Agent, AgentOptions, CoreInstance } from '../agent/types.ts';
import { isDiscovery } from '../wire/frames.ts';
import { V8App } from './app.ts';
import { createImports, type Running } from './imports.ts';
import { compileCore, CoreFault, instantiateCore } from './instance.ts';

const { Address, AppRequest, Exchange, Limit, Plan, Reply, StartStatus, Timing, TrapStreak } = abi;

const MILLISECONDS_PER_CENTISECOND = 10;
const WORD_BYTES = Uint32Array.BYTES_PER_ELEMENT;

type ExportName = keyof typeof abi.Export;

/** Why the core trapped. Any other error, such as a port's, is thrown on. */
function trapReason(error: unknown): string {
  if (error instanceof WebAssembly.RuntimeError || error instanceof CoreFault) return error.message;
  throw error;
}

export class V8Agent implements Agent {
  readonly status: number;
  restarts = 0;
  readonly #options: AgentOptions;
  readonly #instantiate: () => CoreInstance;
  readonly #running: Running;
  readonly #plan = Buffer.alloc(Plan.size);
  #memoryBytes: number = abi.Memory.choiceBytes;
  /** Undefined between a trap and the restart. */
  #core: CoreInstance | undefined;
  #now: number;
  #nextTick: number;
  #boardRestart = Infinity;
  #trapStreak = 0;
  #lastTrap = 0;

  constructor(options: AgentOptions, corePath: string) {
    this.#now = this.#nextTick = options.startMilliseconds ?? 0;
    this.#options = options;
    this.#running = {
      memory: Buffer.of(),
      config: options.image,
      appImage: options.appImage,
      openApp: (image) => this.#openApp(image),
      scheduleRestart: (pushState, milliseconds) => {
        this.#plan.writeUInt32LE(pushState, Plan.fields.pushState.offset);
        this.#restartBoardIn(milliseconds);
      },
    };
    const imports = createImports(options, this.#running);
    this.#instantiate = () =>
      options.instantiate?.(imports) ?? instantiateCore(compileCore(corePath), imports);
    this.status = this.#boot();
  }

  poll(nowMilliseconds: number): void {
    this.#now = Math.max(this.#now, Math.floor(nowMilliseconds));
    const isRestartDue = this.#now >= this.#boardRestart;
    if (this.#now < this.#nextTick && !isRestartDue) return;
    this.#nextTick += Timing.tickMilliseconds;
    if (this.#nextTick <= this.#now) this.#nextTick = this.#now + Timing.tickMilliseconds;

    this.#pollPorts();
    if (!this.#core && this.#now - this.#lastTrap >= TrapStreak.pauseMilliseconds) this.#restart();
    this.#set('localAddress', this.#options.transport.localAddress);
    this.#call('tick');
    if (isRestartDue) this.#options.restart();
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

    const result = this.#call('receive');
    const address = result >>> Reply.addressShift;
    const length = result & Reply.lengthMask;
    if (length > Limit.datagramBytes || address + length > this.#memoryBytes) {
      this.#recover(MESSAGES.coreReplyOutOfBounds);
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
    if (!isDiscovery(frame) || frame.length > Limit.frameBytes) return false;
    this.#memory.set(frame, Address.request);
    this.#set('requestLength', frame.length);
    this.#set('arrivalPort', ifIndex);
    return this.#call('frame') === 1;
  }

  stop(): void {
    this.#core = undefined;
  }

  get #memory(): Buffer {
    return this.#running.memory;
  }

  #set(field: keyof typeof Exchange.fields, value: number): void {
    this.#memory.writeUInt32LE(value >>> 0, Address.exchange + Exchange.fields[field].offset);
  }

  #setSource(address: IpAddress): void {
    const isIpv4 = typeof address === 'number';
    this.#set('overIpv6', Number(!isIpv4));
    if (isIpv4) this.#set('sourceAddress', address);
    else this.#memory.set(address, Address.exchange + Exchange.fields.sourceAddress6.offset);
  }

  #setClock(): void {
    this.#set('now', Math.floor(this.#now / MILLISECONDS_PER_CENTISECOND));
    this.#set('milliseconds', this.#now);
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

  #planned(field: keyof typeof Plan.fields): number {
    return this.#plan.readUInt32LE(Plan.fields[field].offset);
  }

  #restartBoardIn(milliseconds: number): void {
    this.#boardRestart = milliseconds > 0 ? this.#now + milliseconds : Infinity;
  }

  #boot(): number {
    const { length } = this.#options.ports;
    if (length === 0 || length > Limit.ports) return StartStatus.badPorts;
    try {
      const choice = this.#freshCore().choose() >>> 0;
      if (choice !== StartStatus.ok) return choice;
      this.#memory.copy(this.#plan, 0, Address.plan);
      this.#followPlan();
      this.#pollPorts();
      return this.#startCore();
    } catch (error) {
      this.#options.log(MESSAGES.coreCannotStart + trapReason(error));
      return StartStatus.noMemory;
    }
  }

  #followPlan(): void {
    const { flash, ports, objects } = this.#options;
    const running = this.#running;
    if (flash && this.#planned('configOffset') > 0) {
      running.config = flash.slots.bytes.subarray(this.#planned('configOffset'));
      running.appImage = flash.slots.bytes.subarray(this.#planned('appOffset'));
    }
    running.config = running.config.subarray(0, this.#planned('configLength'));
    running.appImage = running.appImage?.subarray(0, this.#planned('appLength'));
    const tableBytes = Math.max(this.#planned('appTableLength'), objects?.table.length ?? 0);
    this.#memoryBytes = abi.linearMemoryBytes(ports.length, running.config.length, tableBytes);
    this.#restartBoardIn(this.#planned('trialMilliseconds'));
  }

  #openApp(image: Uint8Array): V8App | undefined {
    const isEarlyAt = Address.appRequest + AppRequest.fields.isEarly.offset;
    const log = (line: string): void => {
      if (!this.#memory.readUInt32LE(isEarlyAt)) this.#options.log(line);
    };
    try {
      return new V8App(image, (call, words) => this.#serveApp(call, words), log);
    } catch (error) {
      if (!(error instanceof WebAssembly.CompileError)) throw error;
      this.#options.log(MESSAGES.appCannotRun + error.message);
      return undefined;
    }
  }

  #serveApp(call: number, words: number[]): number | undefined {
    const memory = this.#memory;
    const addressOf = (field: keyof typeof AppRequest.fields): number =>
      Address.appRequest + AppRequest.fields[field].offset;
    memory.writeUInt32LE(call, addressOf('call'));
    words.forEach((word, at) =>
      memory.writeInt32LE(word, addressOf('arguments') + at * WORD_BYTES),
    );
    try {
      const result = this.#core?.appCall();
      return memory.readUInt32LE(addressOf('isRefused')) ? undefined : result;
    } catch (error) {
      // It must not pass for a trap of the application's.
      throw new CoreFault(trapReason(error));
    }
  }

  #freshCore(): CoreInstance {
    const core = this.#instantiate();
    this.#running.memory = Buffer.from(core.memory.buffer, 0, this.#memoryBytes);
    this.#set('memoryBytes', this.#memoryBytes);
    this.#set('portCount', this.#options.ports.length);
    this.#set('engine', abi.Engine.v8);
    this.#set('restarts', this.restarts);
    this.#set('appEngine', abi.AppEngine.any);
    const pinsAddress = Address.exchange + Exchange.fields.usablePins.offset;
    this.#memory.writeBigUInt64LE(this.#options.appBoard.usablePins, pinsAddress);
    this.#memory.set(this.#plan, Address.plan);
    this.#setClock();
    return core;
  }

  #startCore(): number {
    const core = this.#freshCore();
    const status = core.start() >>> 0;
    if (status <= StartStatus.stateNotStored) this.#core = core;
    return status;
  }

  #countTrap(reason: string): void {
    const inStreak = this.#now - this.#lastTrap < TrapStreak.gapMilliseconds;
    this.#trapStreak = inStreak ? this.#trapStreak + 1 : 1;
    this.#lastTrap = this.#now;
    this.restarts++;
    this.#core = undefined;
    this.#options.log(MESSAGES.coreTrapped + reason);
  }

  #restart(): void {
    try {
      const status = this.#startCore();
      if (!this.#core) this.#countTrap(LOG_TEXTS[status] ?? '');
    } catch (error) {
      this.#countTrap(trapReason(error));
    }
  }

  #recover(reason: string): void {
    this.#countTrap(reason);
    if (this.#trapStreak <= TrapStreak.limit) this.#restart();
  }
}
