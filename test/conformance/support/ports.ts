/** The ports of `lab`, the numbers of the documents, and what a port really does on its cable. */
import type { PortFactory } from '../../../sim/boards.ts';
import { buildFrame, EtherType, MacAddress } from '../../../sim/wire/frames.ts';
import { ReferencePort } from '../../../sim/ports/reference.ts';
import { Mode } from '../../../host/abi/port.ts';
import { objectId } from '../../../tools/codec/index.ts';
import type { Rig } from './rig.ts';

export const Lab = { reference: 1, enc28j60: 2, w5500: 3, lan8720a: 4, lan8742a: 5 } as const;
export type ChipName = keyof typeof Lab;
export const CHIPS = Object.keys(Lab) as ChipName[];
export const allBut = (...left: ChipName[]) => CHIPS.filter((chip) => !left.includes(chip));

export const [ENABLED, DISABLED] = [1, 2];
export const [TRUE, FALSE] = [1, 2];
export const If = { up: 1, down: 2, testing: 3, notPresent: 6 };
export const Duplex = { unknown: 1, half: 2, full: 3 };
export const Mau = { unknown: 2, operational: 3, standby: 4, shutdown: 5, reset: 6 };
export const Media = { other: 1, unknown: 2, available: 3, notAvailable: 4, remoteFault: 5 };
export const Jabber = { other: 1, unknown: 2, noJabber: 3, jabbering: 4 };
export const Pause = { disabled: 1, transmit: 2, receive: 3, both: 4 };
export const Test = {
  none: 1,
  success: 2,
  inProgress: 3,
  notSupported: 4,
  unAbleToRun: 5,
  aborted: 6,
  failed: 7,
};

const IANA_TYPES = { half10: 10, full10: 11, half100: 15, full100: 16, half1000: 29, full1000: 30 };
export type ModeName = keyof typeof IANA_TYPES;
export const mauType = (mode: ModeName) => `1.3.6.1.2.1.26.4.${IANA_TYPES[mode]}`;
export const defaultType = (mode: ModeName) => objectId(mauType(mode));

export const powers = (...exponents: number[]) =>
  exponents.reduce((sum, exponent) => sum + 2 ** exponent, 0);

/** A BITS value, in which bit 0 is the highest of the first byte. */
export function bits(length: number, ...numbers: number[]): Buffer {
  const value = Buffer.alloc(length);
  for (const bit of numbers) value[bit >> 3] |= 0x80 >> (bit & 7);
  return value;
}

/** The mode of the link as the cable has it, whatever the agent says. */
export function linkOf(rig: Rig, ifIndex = 1): string {
  const mode = rig.each((board) => board.internals.segments[ifIndex - 1].cable.link?.mode ?? 0);
  return Object.keys(Mode)[mode];
}

/** Whether a frame from the partner reaches the software above the port. */
export function receives(rig: Rig, to?: Uint8Array, ifIndex = 1): boolean {
  return rig.each(({ internals }) => {
    const { cable, board } = internals.segments[ifIndex - 1];
    const addresses = { to: to ?? board.address, from: MacAddress.partner };
    cable.send({ bytes: buildFrame({ ...addresses, type: EtherType.ipv4 }) });
    return internals.ports[ifIndex - 1].receive() !== undefined;
  });
}

/** Whether a frame that the board sends reaches the partner. */
export function transmits(rig: Rig, ifIndex = 1): boolean {
  return rig.each((owner) => {
    const { cable, board } = owner.internals.segments[ifIndex - 1];
    let heard = false;
    cable.onFrame(() => (heard = true));
    board.transmit(
      buildFrame({ to: MacAddress.partner, from: board.address, type: EtherType.ipv4 }),
    );
    owner.run(100);
    return heard;
  });
}

export const passesFrames = (rig: Rig, ifIndex = 1) => ({
  in: receives(rig, undefined, ifIndex),
  out: transmits(rig, ifIndex),
});
export const BOTH_WAYS = { in: true, out: true };
export const NEITHER_WAY = { in: false, out: false };

/** A clause 22 register of the first port. Reading register 1 would release its latches. */
export const register = (rig: Rig, number: number) =>
  rig.each((board) => board.internals.ports[0].phyRead(number));

/** The reference port, after `change` has made it behave as some other driver might. */
export function altered(change: (port: ReferencePort) => unknown): PortFactory {
  return (...parts) => {
    const port = new ReferencePort(...parts);
    change(port);
    return port;
  };
}

export const claiming = (facts: object) => altered(({ info }) => Object.assign(info, facts));
