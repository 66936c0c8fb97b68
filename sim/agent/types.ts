/** An agent as TypeScript sees it, whichever engine runs its core. */
import type { IpAddress } from '../../lib/addresses.ts';
import type { Port } from './port.ts';
import type { Engine, StartStatus } from '../../host/abi/core.ts';
import type { AppOptions } from '../../host/abi/app-image.ts';
import type { CoreImports, CoreInstance } from '../v8/instance.ts';

export type EngineName = keyof typeof Engine;
export type StartStatusName = keyof typeof StartStatus;

/** Keeps the state record. */
export interface Store {
  /** Undefined when there is none yet. Throwing, or an empty record, is a failure. */
  read(): Uint8Array | undefined;
  /** Replaces the record whole. False, or throwing, is a failure and leaves the old one. */
  write(record: Uint8Array): boolean;
}

/** The user's own objects: the twin of `dot3_objects`. */
export interface UserObjects {
  readonly table: Uint8Array;
  /** Fills `value` and returns its length, or an ObjectRead. */
  read(object: number, row: number, value: Uint8Array): number;
  /** Returns a WriteResult. */
  write(object: number, row: number, phase: number, value: Uint8Array): number;
}

/** The twin of `dot3_push_service`. */
export interface PushService {
  /** Takes a PushCommand. */
  serve(command: number, number: number, data: Uint8Array): number;
}

export interface Transport {
  /** Of IPv4, or 0. */
  readonly localAddress: number;
  /** Sends a notification, and may keep `data`. False: no network yet, try later. */
  send(data: Buffer, address: IpAddress, port: number): boolean;
}

export interface AgentOptions {
  readonly engine: EngineName;
  /** A configuration image. */
  readonly image: Uint8Array;
  readonly ports: readonly Port[];
  readonly transport: Transport;
  random(out: Uint8Array): void;
  log(line: string): void;
  /** Without one, the state lasts until the agent stops. */
  readonly store?: Store;
  readonly objects?: UserObjects;
  /** Serves the objects in their place. */
  readonly app?: AppOptions;
  readonly pushes?: PushService;
  /** The time at which it starts, on ports that may have counted before. Default: 0. */
  readonly startMilliseconds?: number;
  /** The path of a .wasm file to run in place of the core. */
  readonly core?: string;
  /** Under V8, makes each instance of the core, and so can watch it. */
  readonly instantiate?: (imports: CoreImports) => CoreInstance;
}

export interface Agent {
  /** A StartStatus. Above `stateNotStored` the agent does not run, and nothing may be called. */
  readonly status: number;
  /** How often the core has trapped. */
  readonly restarts: number;
  /** Sets the clock, and runs the tick when it is due. */
  poll(nowMilliseconds: number): void;
  /** The reply is the caller's to keep. */
  receive(
    request: Uint8Array,
    sourceAddress: IpAddress,
    arrivalPort: number,
    broadcast: boolean,
  ): Buffer | undefined;
  notify(notification: number, row: number): boolean;
  /** Offers a frame that a port has received. The agent takes those of LLDP. */
  takeFrame(ifIndex: number, frame: Uint8Array): boolean;
  stop(): void;
}
