/** What the sources leave open about a LAN87xx. A driver must work with any of these. */

export interface Lan87xxHabits {
  /** Clause 22 allows 500 ms. Infinity is a chip that has lost its clock, and ignores writes. */
  readonly resetMicroseconds: number;
  /** Whether MDIO answers during a reset, with BMCR's reset bit set, or reads all ones. */
  readonly answersInReset: boolean;
  /** How long MDIO reads all ones after a forced change of speed. */
  readonly speedChangeMicroseconds: number;
  /** Whether the reset that ends a power-down takes the registers back to their defaults. */
  readonly wakingResetsRegisters: boolean;
  /** Whether a partner that negotiates finds no link while the mode is forced with auto-MDIX on. */
  readonly autoMdixHidesForcedMode: boolean;
}

export const USUAL_HABITS: Lan87xxHabits = {
  resetMicroseconds: 800,
  answersInReset: true,
  speedChangeMicroseconds: 10_000,
  wakingResetsRegisters: true,
  autoMdixHidesForcedMode: true,
};
