/** What the sources leave open about an ENC28J60. A driver must work with any of these. */

export interface Enc28j60Habits {
  readonly oscillatorMicroseconds: number;
  readonly resetMicroseconds: number;
  readonly phyResetMicroseconds: number;
  readonly miiMicroseconds: number;
  /** How long ESTAT.RXBUSY outlasts ECON1.RXEN. */
  readonly receiverStopMicroseconds: number;
  /** What a transmission takes besides its time on the wire. */
  readonly transmitMicroseconds: number;
  /**
   * What it takes for the receiver to store frames again after an overflow. The data sheet asks
   * only for room in the ring. Users report chips that stay deaf, and differ on the cure.
   */
  readonly overflowCure: 'room' | 'clearing-flags' | 'receiver-reset' | 'chip-reset';
  /** Whether a deaf receiver raises EIR.RXERIF for the frames that it loses. */
  readonly flagsWhileDeaf: boolean;
}

export const USUAL_HABITS: Enc28j60Habits = {
  oscillatorMicroseconds: 300,
  resetMicroseconds: 1000,
  phyResetMicroseconds: 50,
  miiMicroseconds: 10.24,
  receiverStopMicroseconds: 0,
  transmitMicroseconds: 0,
  overflowCure: 'room',
  flagsWhileDeaf: false,
};
