/** Which ports each simulated board has. */
import { BOARDS } from '../boards/index.ts';
import { choose } from '../lib/choose.ts';
import type { Port } from './agent/port.ts';
import { createEnc28j60Port } from './ports/enc28j60.ts';
import { createLan87xxPort } from './ports/lan87xx.ts';
import { createW5500Port } from './ports/w5500.ts';
import { ReferencePort } from './ports/reference.ts';
import type { Clock, Medium } from './wire/wire.ts';

export type PortFactory = (medium: Medium, clock: Clock, address: Uint8Array) => Port;

const PORTS = {
  reference: (medium, clock, address) => new ReferencePort(medium, clock, address),
  enc28j60: (medium, clock, address) => createEnc28j60Port(medium, clock, address),
  w5500: (medium, clock, address) => createW5500Port(medium, clock, address),
  lan8720a: (medium, clock, address) => createLan87xxPort(medium, clock, address, 'lan8720a'),
  lan8742a: (medium, clock, address) => createLan87xxPort(medium, clock, address, 'lan8742a'),
} satisfies Record<string, PortFactory>;

export type PortKind = keyof typeof PORTS;

/** These are only simulated. */
const IMAGINARY_BOARDS = {
  lab: ['reference', 'enc28j60', 'w5500', 'lan8720a', 'lan8742a'],
  reference: ['reference'],
} satisfies Record<string, PortKind[]>;

const PORTS_OF_BOARD: Record<string, PortKind[]> = {
  ...IMAGINARY_BOARDS,
  ...Object.fromEntries(Object.entries(BOARDS).map(([name, { ethernet }]) => [name, [ethernet]])),
};

export type BoardName = keyof typeof IMAGINARY_BOARDS | keyof typeof BOARDS;
export const BOARD_NAMES = Object.keys(PORTS_OF_BOARD) as BoardName[];
export const DEFAULT_BOARD: BoardName = 'lab';

/** By ifIndex, from 1. */
export function portsOf(board: string): readonly PortKind[] {
  return choose('board', board, PORTS_OF_BOARD);
}

export function portFactory(kind: PortKind | PortFactory): PortFactory {
  return typeof kind === 'function' ? kind : choose<PortFactory>('port', kind, PORTS);
}
