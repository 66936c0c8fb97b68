/** What the sources leave open about a W5500. A driver must work with any of these. */

export interface W5500Habits {
  readonly resetMicroseconds: number;
  /** Until Sn_CR clears. ESP-IDF allows 100 ms. */
  readonly commandMicroseconds: number;
  /** Whether PHYCFGR, and so a power-down, outlives MR.RST. */
  readonly resetSparesPhy: boolean;
  /** A command never ends while the PHY is down. This is its fate once the PHY wakes. */
  readonly heldCommand: 'resumes' | 'stuck';
}

export const USUAL_HABITS: W5500Habits = {
  // No document gives it. It is long enough to catch a driver that does not wait.
  resetMicroseconds: 150,
  commandMicroseconds: 0,
  resetSparesPhy: false,
  heldCommand: 'stuck',
};
