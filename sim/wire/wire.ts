/** What a chip model, its bus and its cable know of each other. */

/** The board's time. Models never read the wall clock and set no timers. */
export interface Clock {
  nowMicroseconds(): number;
}

/** Thrown by a model when a driver does what the chip's documents forbid or do not define. */
export class ChipMisuse extends Error {}

export interface SpiDevice {
  select(selected: boolean): void;
  exchange(byte: number): number;
  /** The reset pin was pulsed. */
  hardwareReset(): void;
}

/** Ways for a chip to fail, besides its errata. `corrupt-ring` happens once; `ok` ends the rest. */
export type ChipFault = 'ok' | 'absent' | 'all-ones' | 'wedged' | 'corrupt-ring';

/** What a station puts on the wire. Modes and abilities are those of host/abi/port.ts. */
export type Signalling =
  | { readonly kind: 'off' }
  /** `hidden`: parallel detection misses it, so only a forced partner links. */
  | { readonly kind: 'forced'; readonly mode: number; readonly hidden?: boolean }
  /** A medium with no negotiation, where a partner that is not forced is set up like the station. */
  | { readonly kind: 'fixed'; readonly mode: number }
  /** A shared medium. It has no link test, so a break shows only in what is sent. */
  | { readonly kind: 'shared' }
  | { readonly kind: 'negotiate'; readonly abilities: number; readonly remoteFault?: boolean };

export type Partner = Exclude<Signalling, { kind: 'fixed' | 'shared' }>;

export interface Link {
  /** The station's mode. The partner's differs in a duplex mismatch. */
  readonly mode: number;
  readonly partnerMode: number;
  /** What the partner offered; undefined when either end does not negotiate. */
  readonly partnerAbilities: number | undefined;
}

export interface WireFrame {
  /** From the destination address to the end of the data: no FCS. */
  readonly bytes: Uint8Array;
  readonly badFcs?: boolean;
  /** One to seven bits followed the last whole octet. */
  readonly dribble?: boolean;
  readonly symbolError?: boolean;
  /** The MAC has no room for it, however empty its buffer is. */
  readonly overrun?: boolean;
  /** The frame is good, but a MAC that checks IP's checksums finds one wrong. */
  readonly badChecksum?: boolean;
}

/** What happened to a frame on its way out. It arrived unless `aborted`. */
export interface TransmitOutcome {
  /** 16 is an excessive collision. A late collision is among them. */
  readonly collisions: number;
  readonly aborted: boolean;
  readonly lateCollision?: boolean;
  readonly deferred?: boolean;
  readonly excessiveDeferral?: boolean;
  readonly carrierLost?: boolean;
  readonly sqeTestError?: boolean;
  readonly underrun?: boolean;
}

/** Why the far end signals a fault. */
export type FaultReason = 'jabber' | 'link-loss' | 'test';

/** A chip model, as its cable sees it. */
export interface Station {
  linkChanged(link: Link | undefined): void;
  /** The partner's bursts have arrived, with or without a link; undefined once they have stopped. */
  offerChanged?(abilities: number | undefined): void;
  receive(frame: WireFrame): void;
  /** The station's transmitter is stuck on, or is no longer. Only 10 Mb/s PHYs detect it. */
  setJabber(jabbering: boolean): void;
  setRemoteFault(signalled: boolean, reason?: FaultReason): void;
  setFault(fault: ChipFault): void;
}

export interface CableCondition {
  readonly kind: 'ok' | 'open' | 'short';
  readonly metres: number;
}

/** A cable, as its chip model sees it. */
export interface Medium {
  /** One of the ABI's media. Only the reference port has a PHY for each. */
  readonly kind: number;
  attach(station: Station): void;
  /** Drops the link, if there is one, and starts to bring it up anew. */
  signal(signalling: Signalling): void;
  transmit(frame: Uint8Array): TransmitOutcome;
  /** What TDR would find. An unplugged cable is open at its far end. */
  readonly condition: CableCondition;
}
