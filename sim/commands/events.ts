/** Everything that a port can count, and how each is made to happen once. */
import { UserError } from '../../lib/user-error.ts';
import {
  buildFrame,
  EtherType,
  Frame,
  type FrameFields,
  MacAddress,
  Opcode,
} from '../wire/frames.ts';
import { isFullDuplex, megabitsOf } from '../wire/negotiation.ts';
import type { Segment } from '../wire/segment.ts';
import type { TransmitOutcome, WireFrame } from '../wire/wire.ts';
import { choose } from '../../lib/choose.ts';

export interface PortEvent {
  /** Whether it can happen on a link of this mode. Without it: on any link. */
  readonly possible?: (mode: number) => boolean;
  readonly takesLength?: boolean;
  /** What it counts depends on those before it, so it cannot be repeated by arithmetic. */
  readonly rationed?: boolean;
  /** `length` is that of the frame, without FCS. */
  cause(segment: Segment, length?: number): void;
}

export const EXCESSIVE_COLLISIONS = 16;
const LOW_POWER_IDLE_MICROSECONDS = 1000;
const SLOW_PROTOCOL_OAM = 0x0300;

const isHalfDuplex = (mode: number): boolean => !isFullDuplex(mode);
const hasSymbols = (mode: number): boolean => megabitsOf(mode) >= 100;

// Bad frames

interface FrameFault extends Omit<WireFrame, 'bytes'>, Partial<FrameFields> {
  readonly possible?: (mode: number) => boolean;
}

const FRAME_FAULTS: Record<string, FrameFault> = {
  fcs: { badFcs: true },
  // Gigabit PHYs deliver whole octets.
  alignment: { badFcs: true, dribble: true, possible: (mode) => megabitsOf(mode) < 1000 },
  'too-long': { length: Frame.maxBytes + 16 },
  runt: { length: Frame.minBytes - 20 },
  symbol: { symbolError: true, possible: hasSymbols },
  length: { type: Frame.maxDataBytes },
  'out-of-range-length': { type: Frame.maxDataBytes + 1 },
  overrun: { overrun: true },
  checksum: { badChecksum: true },
};

function badFrame(faults: readonly FrameFault[]): PortEvent {
  const merged: FrameFault = Object.assign({}, ...faults);
  const {
    badFcs,
    dribble,
    symbolError,
    overrun,
    badChecksum,
    length,
    type = EtherType.ipv4,
  } = merged;
  return {
    possible: (mode) => faults.every(({ possible }) => possible?.(mode) ?? true),
    cause({ cable, board }) {
      const bytes = buildFrame({ to: board.address, from: MacAddress.partner, type, length });
      cable.send({ bytes, badFcs, dribble, symbolError, overrun, badChecksum });
    },
  };
}

// Good frames

type FrameKind = Partial<FrameFields> & Omit<PortEvent, 'cause'>;

function control(opcode: number, possible?: (mode: number) => boolean): FrameKind {
  // The operands are zero, so a PAUSE frame holds nothing up.
  return { to: MacAddress.macControl, type: EtherType.macControl, words: [opcode], possible };
}

const FRAME_KINDS = {
  unicast: { takesLength: true },
  multicast: { to: MacAddress.allHosts, takesLength: true },
  broadcast: { to: MacAddress.broadcast, takesLength: true },
  pause: control(Opcode.pause, isFullDuplex),
  pfc: control(Opcode.pfc, isFullDuplex),
  extension: control(Opcode.extension),
  'slow-protocol': {
    to: MacAddress.slowProtocols,
    type: EtherType.slowProtocols,
    words: [SLOW_PROTOCOL_OAM],
    rationed: true,
  },
} satisfies Record<string, FrameKind>;

function incoming(kind: FrameKind): PortEvent {
  return {
    ...kind,
    cause({ cable, board }, length) {
      const usual = { to: board.address, from: MacAddress.partner, type: EtherType.ipv4, length };
      cable.send({ bytes: buildFrame({ ...usual, ...kind }) });
    },
  };
}

function outgoing(kind: FrameKind): PortEvent {
  return {
    ...kind,
    cause({ board }, length) {
      const usual = { to: MacAddress.partner, from: board.address, type: EtherType.ipv4, length };
      board.transmit(buildFrame({ ...usual, ...kind }));
    },
  };
}

function starved(event: PortEvent): PortEvent {
  return {
    cause(segment) {
      const { extras } = segment.cable;
      if (!extras.setStarved) return;
      extras.setStarved(true);
      event.cause(segment);
      extras.setStarved(false);
    },
  };
}

// Troubled transmissions

function troubled(outcome: Partial<TransmitOutcome>, possible = isHalfDuplex): PortEvent {
  const plain = outgoing({});
  return {
    possible,
    cause(segment) {
      segment.cable.setNextOutcome({ collisions: 0, aborted: false, ...outcome });
      plain.cause(segment);
    },
  };
}

export function collisionEvent(collisions: number): PortEvent {
  return troubled({ collisions, aborted: collisions === EXCESSIVE_COLLISIONS });
}

function lowPowerIdle(direction: 'transmit' | 'receive'): PortEvent {
  return {
    possible: (mode) => isFullDuplex(mode) && hasSymbols(mode),
    cause: ({ cable }) => cable.extras.lowPowerIdle?.(direction, LOW_POWER_IDLE_MICROSECONDS),
  };
}

function eventsOf<Kind>(
  kinds: Record<string, Kind>,
  toEvent: (kind: Kind) => PortEvent,
  suffix = '',
): Record<string, PortEvent> {
  const entries = Object.entries(kinds).map(([name, kind]) => [name + suffix, toEvent(kind)]);
  return Object.fromEntries(entries) as Record<string, PortEvent>;
}

export const EVENTS: Record<string, PortEvent> = {
  ...eventsOf(FRAME_FAULTS, (fault) => badFrame([fault])),
  'false-carrier': { possible: hasSymbols, cause: ({ cable }) => cable.extras.falseCarrier?.() },
  'idle-symbol': { possible: hasSymbols, cause: ({ cable }) => cable.extras.badIdleSymbol?.() },

  ...eventsOf<FrameKind>(FRAME_KINDS, incoming),
  foreign: incoming({ to: MacAddress.stranger, takesLength: true }),
  'unknown-opcode': incoming(control(Opcode.unassigned)),
  'unknown-protocol': incoming({ type: EtherType.experimental }),
  discard: starved(incoming({})),
  lpi: lowPowerIdle('receive'),

  ...eventsOf<FrameKind>(FRAME_KINDS, outgoing, '-out'),
  'discard-out': starved(outgoing({})),
  'lpi-out': lowPowerIdle('transmit'),

  'late-collision': troubled({ collisions: 1, lateCollision: true, aborted: true }),
  'excessive-collision': collisionEvent(EXCESSIVE_COLLISIONS),
  deferred: troubled({ deferred: true }),
  'excessive-deferral': troubled({ excessiveDeferral: true, aborted: true }),
  'carrier-sense': troubled({ carrierLost: true }),
  sqe: troubled({ sqeTestError: true }, (mode) => isHalfDuplex(mode) && megabitsOf(mode) === 10),
  underrun: troubled({ underrun: true, aborted: true }, () => true),
};

/** An event by its name, or one frame with several faults, as in `fcs+too-long`. */
export function parseEvent(word: string): PortEvent {
  if (!word.includes('+')) return choose('event', word, EVENTS);
  const faults = [...new Set(word.split('+'))].map((name) =>
    choose('frame fault', name, FRAME_FAULTS),
  );
  for (const field of ['length', 'type'] as const) {
    if (faults.filter((fault) => fault[field] !== undefined).length > 1) {
      throw new UserError(`one frame cannot have all the faults of ${word}`);
    }
  }
  return badFrame(faults);
}
