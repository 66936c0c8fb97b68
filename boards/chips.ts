/** What is known of a board's Ethernet chip before its driver runs. */
import { Ability } from '../host/abi/port.ts';

export interface EthernetChip {
  /** The modes that its port can take. */
  readonly abilities: number;
  /** The SPI clocks at which it works, if the firmware must keep to them. */
  readonly spiHertz?: { readonly least: number; readonly most: number };
}

const TEN_MEGABITS = Ability.half10 | Ability.full10;
export const FAST_ETHERNET = TEN_MEGABITS | Ability.half100 | Ability.full100;

/** Each is named as its folder in host/drivers is. */
const SPI_CHIPS = {
  w5500: { abilities: FAST_ETHERNET },
  // The limit of erratum 1, and the data sheet's.
  enc28j60: { abilities: TEN_MEGABITS, spiHertz: { least: 8_000_000, most: 20_000_000 } },
};

const PHYS = {
  lan8720a: { abilities: FAST_ETHERNET },
  lan8742a: { abilities: FAST_ETHERNET },
};

export type SpiChipName = keyof typeof SPI_CHIPS;
export type PhyName = keyof typeof PHYS;

export const CHIPS: Record<SpiChipName | PhyName, EthernetChip> = { ...SPI_CHIPS, ...PHYS };
