/** A port as TypeScript sees it. `dot3_port` in host/include/dot3.h describes its members. */

export interface PortInfo {
  /** ifName; without it eth0, eth1 ... */
  readonly name?: string;
  readonly description: string;
  readonly measured: bigint;
  readonly capabilities: number;
  readonly abilities: number;
  readonly chip: number;
  readonly maxFrame: number;
  readonly address: Uint8Array;
  /** Without them: twisted pair, and the medium's usual connector. */
  readonly medium?: number;
  readonly connector?: number;
}

export interface Port {
  readonly info: PortInfo;
  /** `PortLimit.counters` values that are only ever added to, and wrap. */
  readCounters(): Uint32Array;
  poll(nowMilliseconds: number): void;
  /** A clause 22 register, or -1 when the chip does not answer. */
  phyRead(register: number): number;
  phyWrite(register: number, value: number): void;
  phyMode(): number;
  configureMac(flags: number, mode: number, slowProtocolLimit: number): void;
  test(command: number): number;
  /** As `dot3_port_transmit` and `dot3_port_receive`: frames have no FCS. */
  transmit(frame: Uint8Array): boolean;
  receive(): Uint8Array | undefined;
}
