/**
 * The one list of a port's findings. `dot3 status`, Prometheus's alerts and Zabbix's triggers are
 * all made from it. A finding with a `loss` needs no code in any of them.
 */
import { LOSSES, type Loss } from './losses.ts';

export type Severity = 'warning' | 'critical';

export interface Kind {
  readonly title: string;
  /** In Prometheus, after "Dot3". */
  readonly alert: string;
  /** The likely cause, and what to do. `dot3 status` is more exact where it knows more. */
  readonly advice: string;
  /** Of its alert, and for the agent's in `dot3 status` too. Left out: a warning. */
  readonly severity?: Severity;
}

export interface PortKind extends Kind {
  /** The finding is that this loss is over its limit, and no more. */
  readonly loss?: Loss;
}

export interface Finding<Id extends string = FindingId> {
  readonly id: Id;
  readonly title: string;
  readonly severity: Severity;
  readonly evidence: readonly string[];
  readonly advice: string;
}

const KINDS = {
  'port-failed': {
    title: 'port failure',
    alert: 'PortFailed',
    severity: 'critical',
    advice: "Check the chip's power and its wiring to the processor.",
  },
  'remote-fault': {
    title: 'remote fault',
    alert: 'RemoteFault',
    severity: 'critical',
    advice:
      "This end hears the partner, but the partner has trouble. Look at its port, and at the pair that carries this end's signal.",
  },
  'no-common-mode': {
    title: 'no mode in common',
    alert: 'NoCommonMode',
    severity: 'critical',
    advice: 'Let one end advertise a speed and duplex that the other offers.',
  },
  'link-down': {
    title: 'link down',
    alert: 'LinkDown',
    severity: 'critical',
    advice:
      'Check both plugs and the device at the far end. Where the port has TDR, dot3 cable-test finds a break.',
  },
  jabber: {
    title: 'jabber',
    alert: 'Jabber',
    severity: 'critical',
    advice:
      'The transmitter stays on for longer than any frame lasts. Reset the port; if it comes back, replace the hardware.',
  },
  'duplex-mismatch': {
    title: 'duplex mismatch',
    alert: 'DuplexMismatch',
    advice: 'Let both ends negotiate, or force both to the same duplex.',
  },
  'bad-cable': {
    title: 'bad cable',
    alert: 'BadCable',
    advice:
      'The signal is damaged on the wire. Reseat or replace the cable, and keep it away from motors and mains.',
  },
  'too-long': {
    title: 'frames too long',
    alert: 'TooLong',
    loss: LOSSES.tooLong,
    advice:
      'The partner sends longer frames than this port takes. Give both ends the same MTU, and check for VLAN tags that only one end expects.',
  },
  'bad-length': {
    title: 'frames with a bad length field',
    alert: 'BadLength',
    loss: LOSSES.badLengths,
    advice:
      'These frames arrive undamaged, so a station builds them wrongly. Find it with a packet capture.',
  },
  overrun: {
    title: 'receive overruns',
    alert: 'Overrun',
    loss: LOSSES.overruns,
    advice:
      'The MAC loses frames, most likely because they come faster than it is emptied. Look for a broadcast storm or a busy processor, or switch PAUSE on.',
  },
  'receive-errors': {
    title: 'other receive errors',
    alert: 'ReceiveErrors',
    loss: LOSSES.otherReceiveErrors,
    advice:
      "No finer counter explains them. They may be frames that were damaged, too short or too long, or that met a full buffer. The device's own counters, or those of the far end, may say which.",
  },
  'excessive-collisions': {
    title: 'excessive collisions',
    alert: 'ExcessiveCollisions',
    loss: LOSSES.givenUp,
    advice:
      'Frames are given up because the medium is never free. Look for an overloaded segment, a loop, a station that jabbers, or a partner in full duplex.',
  },
  'carrier-sense': {
    title: 'carrier lost while sending',
    alert: 'CarrierSense',
    loss: LOSSES.lostCarrier,
    advice:
      'The MAC does not hear its own frames. Check the cable and the transceiver, and that the MAC and the PHY agree on the duplex.',
  },
  'sqe-test': {
    title: 'SQE test errors',
    alert: 'SqeTest',
    loss: LOSSES.failedSqeTests,
    advice:
      "The transceiver's heartbeat is missing, so collisions may go unseen. Switch its SQE test on, or replace it.",
  },
  underrun: {
    title: 'transmit underruns',
    alert: 'Underrun',
    loss: LOSSES.underruns,
    advice:
      'The MAC fails to send frames, most likely because it is not fed fast enough. Look for a busy processor or bus; otherwise suspect the hardware.',
  },
  'transmit-errors': {
    title: 'other transmit errors',
    alert: 'TransmitErrors',
    loss: LOSSES.otherTransmitErrors,
    advice:
      "No finer counter explains them. They are often late collisions from a duplex mismatch, or a full queue. The device's own counters may say which.",
  },
  'receive-discards': {
    title: 'received frames discarded',
    alert: 'ReceiveDiscards',
    loss: LOSSES.receiveDiscards,
    advice:
      'Sound frames are dropped, for lack of buffers or because they belong to a VLAN or protocol that this port does not take.',
  },
  'transmit-discards': {
    title: 'outgoing frames discarded',
    alert: 'TransmitDiscards',
    loss: LOSSES.transmitDiscards,
    advice:
      'More is offered than the port can send. Look for a slow link behind a fast one, or a partner that sends PAUSE.',
  },
  flapping: {
    title: 'flapping link',
    alert: 'LinkFlapping',
    advice:
      'Look for a loose plug, a damaged cable, or a partner that keeps restarting or saving power.',
  },
  'below-best': {
    title: 'negotiated below what both ends can do',
    alert: 'BelowBest',
    advice:
      'Either this end does not advertise the better mode, or the cable cannot carry it. Check both, then restart negotiation.',
  },
} as const satisfies Record<string, PortKind>;

export type FindingId = keyof typeof KINDS;

/** The findings that each of the three has to work out in its own way. */
export type ReasonedId = {
  [Id in FindingId]: (typeof KINDS)[Id] extends { loss: Loss } ? never : Id;
}[FindingId];

export const FINDINGS: Readonly<Record<FindingId, PortKind>> = KINDS;
export const FINDING_IDS = Object.keys(KINDS) as FindingId[];
