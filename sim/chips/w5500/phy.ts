/** The W5500's PHY. PHYCFGR is all that shows of it, and no bit there latches. */
import { Ability, Mode } from '../../../host/abi/port.ts';
import { ABILITIES_10_100, isFullDuplex, megabitsOf } from '../../wire/negotiation.ts';
import { ChipMisuse, type Link, type Medium, type Signalling } from '../../wire/wire.ts';
import { PHYCFGR } from './registers.ts';

const OFF: Signalling = { kind: 'off' };
const NEGOTIATE_ALL: Signalling = { kind: 'negotiate', abilities: ABILITIES_10_100 };

/** By PHYCFGR.OPMDC. */
const OPERATING_MODES: readonly (Signalling | undefined)[] = [
  { kind: 'forced', mode: Mode.half10 },
  { kind: 'forced', mode: Mode.full10 },
  { kind: 'forced', mode: Mode.half100 },
  { kind: 'forced', mode: Mode.full100 },
  { kind: 'negotiate', abilities: Ability.half100 },
  undefined,
  OFF,
  NEGOTIATE_ALL,
];

const SETTINGS = PHYCFGR.RST | PHYCFGR.OPMD | PHYCFGR.OPMDC;
const RESET_VALUE = PHYCFGR.RST | PHYCFGR.OPMDC;

export class Phy {
  link: Link | undefined;
  readonly #medium: Medium;
  #settings = RESET_VALUE;
  #signalling = NEGOTIATE_ALL;

  constructor(medium: Medium) {
    this.#medium = medium;
  }

  /** Neither powered down nor held in reset. */
  get awake(): boolean {
    return this.#signalling !== OFF;
  }

  /** The mode pins are left open, which means: negotiate all. */
  reset(): void {
    this.#settings = RESET_VALUE;
    this.#signal(NEGOTIATE_ALL);
  }

  /** Speed and duplex are undefined without a link. Here they then claim the best. */
  read(): number {
    if (!this.link) return this.#settings | PHYCFGR.SPD | PHYCFGR.DPX;
    const speed = megabitsOf(this.link.mode) === 100 ? PHYCFGR.SPD : 0;
    const duplex = isFullDuplex(this.link.mode) ? PHYCFGR.DPX : 0;
    return this.#settings | speed | duplex | PHYCFGR.LNK;
  }

  /** A mode takes effect only when the PHY leaves reset. */
  write(value: number): void {
    const mode = OPERATING_MODES[(value & PHYCFGR.OPMDC) >> PHYCFGR.opmdcShift];
    if (!mode) throw new ChipMisuse('PHYCFGR has no operating mode 5');
    const resetChanged = (value ^ this.#settings) & PHYCFGR.RST;
    this.#settings = value & SETTINGS;
    if (!resetChanged) return;
    if (!(value & PHYCFGR.RST)) this.#signal(OFF);
    else this.#signal(value & PHYCFGR.OPMD ? mode : NEGOTIATE_ALL);
  }

  #signal(signalling: Signalling): void {
    this.#signalling = signalling;
    this.#medium.signal(signalling);
  }
}
