/** An agent as TypeScript sees it, whichever engine runs its core. */
import type { IpAddress } from '../../lib/addresses.ts';
import type { Port } from './port.ts';
import type { SERVED_BY_BOARD } from '../../host/abi/app-calls.ts';
import type { Engine, Export, ImportName, StartStatus } from '../../host/abi/core.ts';
import type { PushFlash } from './flash.ts';

export type EngineName = keyof typeof Engine;
export type StartStatusName = keyof typeof StartStatus;

/** Keeps the state record. */
export interface Store {
  /** Undefined when there is none yet. Throwing, or an empty record, is a failure. */
  read(): Uint8Array | undefined;
  /** Replaces the record whole. False, or throwing, is a failure and leaves the old one. */
  write(record: Uint8Array): boolean;
}

/** The user's own objects, as `dot3_objects` describes them. */
export interface UserObjects {
  readonly table: Uint8Array;
  /** Fills `value` and returns its length, or an ObjectRead. */
  read(object: number, row: number, value: Uint8Array): number;
  /** Returns a WriteResult. */
  write(object: number, row: number, phase: number, value: Uint8Array): number;
}

type BoardCalls = typeof SERVED_BY_BOARD;
type Arguments<Takes> = {
  readonly [Name in keyof Takes]: Takes[Name] extends 'sent' | 'filled' ? Uint8Array : number;
};

/** What an application can reach of a board: a method for each call that the ABI leaves to boards. */
export type AppBoard = {
  [Call in keyof BoardCalls]: (
    given: Arguments<BoardCalls[Call]['takes']>,
  ) => number | boolean | void;
} & {
  /** A bit for each GPIO. */
  readonly usablePins: bigint;
};

export type CoreImports = Record<ImportName, (...parameters: number[]) => number | boolean | void>;

export type CoreInstance = Record<keyof typeof Export, () => number> & {
  readonly memory: { readonly buffer: ArrayBuffer };
};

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
  /** The application that was provisioned with the configuration. */
  readonly appImage?: Uint8Array;
  readonly appBoard: AppBoard;
  /** Without it the board takes no pushes. */
  readonly flash?: PushFlash;
  /** Asks for a new agent in this one's place, as a board restarts. */
  restart(): void;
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
  /** Offers a frame that a port has received. The agent takes those of LLDP and CDP. */
  takeFrame(ifIndex: number, frame: Uint8Array): boolean;
  stop(): void;
}
