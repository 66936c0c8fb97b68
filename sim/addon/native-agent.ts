/** The C host, under wasm3 or the ahead-of-time engine, as an `Agent`. */
import type { Port } from '../agent/port.ts';
import { Limit } from '../../host/abi/core.ts';
import type { Agent, AgentOptions } from '../agent/types.ts';
import type { IpAddress } from '../../lib/addresses.ts';
import type { NativeEngine } from '../../codegen/core-engine.ts';
import { describePort } from '../agent/port-description.ts';
import { Services } from '../agent/services.ts';
import { type Handle, loadAddon } from './addon.ts';
import { loadAppEngine, loadEngine } from './engines.ts';
import { NativePort } from './native-port.ts';

type StartArguments = [
  services: Services,
  engine: object,
  image: Uint8Array,
  ports: Handle[],
  table: Uint8Array,
  hasStore: number,
  nowMilliseconds: number,
  appImage: Uint8Array,
  usablePins: bigint,
  configSector: Uint8Array,
  slots: Uint8Array,
];

/** The exports of agent_binding.c and js_port.c. */
interface AgentBinding {
  createJsPort(peer: object, description: Uint8Array): Handle;
  agentStart(...parameters: StartArguments): Handle & { readonly status: number };
  agentStop(agent: Handle): void;
  agentRestarts(agent: Handle): number;
  agentPoll(agent: Handle, nowMilliseconds: number): void;
  agentReceive(
    agent: Handle,
    request: Uint8Array,
    sourceAddress: IpAddress,
    arrivalPort: number,
    broadcast: number,
    reply: Uint8Array,
  ): number;
  agentNotify(agent: Handle, notification: number, row: number): number;
  agentTakeFrame(agent: Handle, port: Handle, frame: Uint8Array): number;
}

const replyBuffer = Buffer.alloc(Limit.datagramBytes);

/** What js_port.c calls. */
function peerOf(port: Port): object {
  return {
    poll: port.poll.bind(port),
    phyRead: port.phyRead.bind(port),
    phyWrite: port.phyWrite.bind(port),
    phyMode: port.phyMode.bind(port),
    configureMac: port.configureMac.bind(port),
    test: port.test.bind(port),
    transmit: (frame: Buffer) => port.transmit(Buffer.from(frame)),
    copyCounters: (out: Buffer) => {
      new Uint32Array(out.buffer, out.byteOffset).set(port.readCounters());
    },
  };
}

/** An engine for applications is built only once the core has chosen one to run. */
class NativeServices extends Services {
  /** services.c reads it. */
  appEngine: object | undefined;
  readonly #kind: NativeEngine;

  constructor(options: AgentOptions, kind: NativeEngine) {
    super(options);
    this.#kind = kind;
  }

  loadAppEngine(image: Uint8Array): void {
    this.appEngine = loadAppEngine(this.#kind, image);
  }
}

export class NativeAgent implements Agent {
  readonly status: number;
  readonly #binding = loadAddon<AgentBinding>();
  readonly #handle: Handle;
  readonly #ports: Handle[];

  constructor(options: AgentOptions, engine: NativeEngine, corePath: string) {
    const ports = options.ports.map((port) =>
      port instanceof NativePort
        ? port.handle
        : this.#binding.createJsPort(peerOf(port), describePort(port.info)),
    );
    // C keeps pointers into these. Buffers of their own neither move nor change under it.
    const pinned = (bytes?: Uint8Array): Uint8Array => Buffer.from(bytes ?? []);
    const parameters: StartArguments = [
      new NativeServices(options, engine),
      loadEngine(engine, corePath),
      pinned(options.image),
      ports,
      pinned(options.objects?.table),
      Number(options.store !== undefined),
      options.startMilliseconds ?? 0,
      pinned(options.appImage),
      options.appBoard.usablePins,
      options.flash?.configSector.bytes ?? pinned(),
      options.flash?.slots.bytes ?? pinned(),
    ];
    const handle = this.#binding.agentStart(...parameters);
    this.#handle = Object.assign(handle, { keptAlive: parameters });
    this.#ports = ports;
    this.status = handle.status;
  }

  get restarts(): number {
    return this.#binding.agentRestarts(this.#handle);
  }

  poll(nowMilliseconds: number): void {
    this.#binding.agentPoll(this.#handle, nowMilliseconds);
  }

  receive(
    request: Uint8Array,
    sourceAddress: IpAddress,
    arrivalPort: number,
    broadcast: boolean,
  ): Buffer | undefined {
    const length = this.#binding.agentReceive(
      this.#handle,
      request,
      sourceAddress,
      arrivalPort,
      Number(broadcast),
      replyBuffer,
    );
    return length === 0 ? undefined : Buffer.from(replyBuffer.subarray(0, length));
  }

  notify(notification: number, row: number): boolean {
    return this.#binding.agentNotify(this.#handle, notification, row) !== 0;
  }

  takeFrame(ifIndex: number, frame: Uint8Array): boolean {
    const port = this.#ports[ifIndex - 1];
    return port !== undefined && this.#binding.agentTakeFrame(this.#handle, port, frame) !== 0;
  }

  stop(): void {
    this.#binding.agentStop(this.#handle);
  }
}
