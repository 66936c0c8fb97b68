/** What is wrong with a port, in plain words and with the evidence. */
import { excess, occurrences, type Excess, type Limit } from './evidence.ts';
import { packets, sum, type Observation } from './history.ts';
import { compareModes, includesMode } from './modes.ts';
import { isSwitchedOff, isUp, type PortReading } from './reading.ts';
import { Threshold } from './thresholds.ts';
import { duration, modeName, plural } from './words.ts';

const TITLES = {
  'port-failed': 'port failure',
  'link-down': 'link down',
  'remote-fault': 'remote fault',
  jabber: 'jabber',
  flapping: 'flapping link',
  'duplex-mismatch': 'duplex mismatch',
  'bad-cable': 'bad cable',
  'below-best': 'negotiated below what both ends can do',
} as const;

export type FindingId = keyof typeof TITLES;

export interface Finding {
  readonly id: FindingId;
  readonly title: string;
  readonly severity: 'warning' | 'critical';
  readonly evidence: readonly string[];
  readonly advice: string;
}

export interface Policy {
  /** Whether what was counted before the first reading can convict a port. */
  readonly judgeTotals: boolean;
  /** The user named the port, so it should have a link even if it never had one. */
  readonly expectLink: boolean;
}

type Check = (seen: Observation, policy: Policy) => Finding | undefined;

function finding(
  id: FindingId,
  critical: boolean,
  evidence: readonly (string | false | undefined)[],
  advice: string,
): Finding {
  return {
    id,
    title: TITLES[id],
    severity: critical ? 'critical' : 'warning',
    evidence: evidence.filter((line) => typeof line === 'string'),
    advice,
  };
}

const LATE_COLLISIONS: Limit = {
  nouns: { lateCollisions: 'late collision' },
  direction: 'out',
  least: Threshold.lateCollisions,
  share: Threshold.lateCollisionShare,
};

function damagedFrames(nouns: Limit['nouns']): Limit {
  return { nouns, direction: 'in', least: Threshold.damagedFrames, share: Threshold.damagedShare };
}

const CUT_FRAME_NOUNS = { fcsErrors: 'FCS error', alignmentErrors: 'alignment error' };
const CUT_FRAMES = damagedFrames(CUT_FRAME_NOUNS);
const BAD_SYMBOLS = damagedFrames({ symbolErrors: 'symbol error' });
const DAMAGED_FRAMES = damagedFrames({ ...CUT_FRAME_NOUNS, ...BAD_SYMBOLS.nouns });
/** For devices without the Ethernet-like MIB. */
const RECEIVE_ERRORS = damagedFrames({ inErrors: 'receive error' });

const REMOTE_FAULTS = ['remoteFault', 'remoteJabber', 'remoteLinkLoss', 'remoteTest'];

/** A port that negotiates reaches full duplex in no other way. */
function bothNegotiate({ negotiation, duplex }: PortReading): boolean {
  return negotiation?.enabled === true && (negotiation.partnerNegotiates ?? duplex === 'full');
}

const portFailed: Check = ({ port }) => {
  // Elsewhere notPresent is an empty slot; dot3 means a chip that does not answer.
  if (port.operStatus !== 'notPresent' || !port.functions) return undefined;
  return finding(
    'port-failed',
    true,
    ['the chip does not answer: ifOperStatus is notPresent'],
    "Check the chip's power and its wiring to the processor.",
  );
};

const remoteFault: Check = ({ port }) => {
  const inMedia = REMOTE_FAULTS.includes(port.media ?? '');
  // What the partner last said is stale once the link is gone.
  const received = port.media === 'notAvailable' ? undefined : port.negotiation?.remoteFault;
  if (!inMedia && !received) return undefined;
  return finding(
    'remote-fault',
    true,
    [
      inMedia && `the partner signals a fault: ifMauMediaAvailable is ${port.media}`,
      received && `the partner reported ${received} in negotiation`,
    ],
    "This end hears the partner, but the partner has trouble. Look at its port, and at the pair that carries this end's signal.",
  );
};

const linkDown: Check = ({ port, totals, secondsSinceChange }, { expectLink }) => {
  const unknown = port.operStatus === undefined && port.media === undefined;
  if (isUp(port) || unknown || port.operStatus === 'testing') return undefined;
  // A switch has many ports that nobody uses.
  const wasUsed = sum(totals, ['linkLosses', 'inOctets']) + packets(totals, 'in') > 0;
  if (!wasUsed && !expectLink) return undefined;
  return finding(
    'link-down',
    true,
    [
      isSwitchedOff(port) ? 'the port is switched off' : 'the port is enabled but has no link',
      wasUsed &&
        secondsSinceChange !== undefined &&
        `it was last up ${duration(secondsSinceChange)} ago`,
    ],
    isSwitchedOff(port)
      ? 'Set ifAdminStatus to up and ifMauStatus to operational.'
      : 'Check both plugs and the device at the far end. Where the port has TDR, dot3 cable-test finds a break.',
  );
};

const jabber: Check = (seen, { judgeTotals }) => {
  const now = seen.port.jabberState === 'jabbering';
  const total = sum(seen.totals, ['jabbers']);
  const often = judgeTotals && seen.totals.seconds / total <= Threshold.secondsBetweenJabbers;
  const recently = sum(seen.recent, ['jabbers']) > 0;
  if (!now && !often && !recently) return undefined;
  return finding(
    'jabber',
    now || recently,
    [now && 'the port is jabbering now', ...occurrences(seen, 'jabbers', 'it began to jabber')],
    'The transmitter stays on for longer than any frame lasts. Reset the port; if it comes back, replace the hardware.',
  );
};

const flapping: Check = (seen, { judgeTotals }) => {
  const { totals, secondsSinceChange = 0 } = seen;
  const total = sum(totals, ['linkLosses']);
  const recently = sum(seen.recent, ['linkLosses']) >= Threshold.recentLinkLosses;
  const often =
    judgeTotals &&
    total >= Threshold.totalLinkLosses &&
    Math.max(totals.seconds / total, secondsSinceChange) <= Threshold.secondsBetweenLinkLosses;
  if (!recently && !often) return undefined;
  return finding(
    'flapping',
    recently,
    occurrences(seen, 'linkLosses', 'the link was lost'),
    'Look for a loose plug, a damaged cable, or a partner that keeps restarting or saving power.',
  );
};

const MATCH_DUPLEX = 'Let both ends negotiate, or force both to the same duplex.';

/** The half-duplex end of a mismatch is interrupted late in its frames. */
function mismatchAtHalf(seen: Observation, judgeTotals: boolean): Finding | undefined {
  const { negotiation, counters } = seen.port;
  const fellBack = negotiation?.enabled === true;
  let setting = 'this end is in half duplex';
  if (negotiation?.partnerNegotiates === false && fellBack) {
    setting = 'the partner does not negotiate, so this end fell back to half duplex';
  } else if (fellBack) {
    setting = 'negotiation ended in half duplex, as it does when the partner is forced';
  }
  const late = excess(seen, LATE_COLLISIONS, judgeTotals);
  if (late) {
    const advice = `The partner is most likely in full duplex. ${MATCH_DUPLEX}`;
    return finding('duplex-mismatch', late.severe, [setting, ...late.evidence], advice);
  }
  if (!fellBack || counters.lateCollisions) return undefined;
  const blind = 'this port cannot count the late collisions that would prove it';
  const advice = `Check whether the partner is forced to full duplex. ${MATCH_DUPLEX}`;
  const suspicion = finding('duplex-mismatch', false, [setting, blind], advice);
  return { ...suspicion, title: `possible ${suspicion.title}` };
}

/** The full-duplex end receives the frames that the other end broke off. */
function mismatchAtFull(seen: Observation, judgeTotals: boolean): Finding | undefined {
  if (seen.port.negotiation?.enabled !== false) return undefined;
  const cut = excess(seen, CUT_FRAMES, judgeTotals);
  // A frame that is broken off has sound symbols; noise does not leave them so.
  if (!cut || excess(seen, BAD_SYMBOLS, judgeTotals)) return undefined;
  return finding(
    'duplex-mismatch',
    cut.severe,
    ['this end is forced to full duplex, so a partner that negotiates uses half', ...cut.evidence],
    `${MATCH_DUPLEX} If they already match, suspect the cable.`,
  );
}

const duplexMismatch: Check = (seen, { judgeTotals }) => {
  const { port } = seen;
  if (!isUp(port) || bothNegotiate(port)) return undefined;
  if (port.duplex === 'half') return mismatchAtHalf(seen, judgeTotals);
  return port.duplex === 'full' ? mismatchAtFull(seen, judgeTotals) : undefined;
};

function damage(seen: Observation, policy: Policy): Excess | undefined {
  const { counters, duplex } = seen.port;
  // A mismatch cuts frames short, whether it is there now or was mended since.
  const mismatched = duplexMismatch(seen, policy) !== undefined;
  if (mismatched) return excess(seen, BAD_SYMBOLS, policy.judgeTotals);
  const wasHalf = duplex === 'full' && sum(seen.totals, ['lateCollisions']) > 0;
  const detailed = counters.fcsErrors ?? counters.alignmentErrors ?? counters.symbolErrors;
  const found = excess(seen, detailed ? DAMAGED_FRAMES : RECEIVE_ERRORS, policy.judgeTotals);
  if (!found || !wasHalf || found.growing) return found;
  const doubt =
    'the port has had late collisions too, so an earlier duplex mismatch may be to blame';
  return { ...found, evidence: [...found.evidence, doubt] };
}

const badCable: Check = (seen, policy) => {
  const { port, totals } = seen;
  const damaged = damage(seen, policy);
  if (damaged) {
    const falseCarriers = sum(totals, ['falseCarriers']);
    const maybeDuplex = port.negotiation === undefined ? ' Check too that the duplexes match.' : '';
    return finding(
      'bad-cable',
      damaged.severe,
      [
        ...damaged.evidence,
        falseCarriers > 0 && `${plural(falseCarriers, 'false carrier')}: noise between frames`,
      ],
      `Frames are damaged on the wire. Reseat or replace the cable, and keep it away from motors and mains.${maybeDuplex}`,
    );
  }
  const agreedOnHalf = isUp(port) && port.duplex === 'half' && bothNegotiate(port);
  const late = agreedOnHalf && excess(seen, LATE_COLLISIONS, policy.judgeTotals);
  if (!late) return undefined;
  return finding(
    'bad-cable',
    late.severe,
    ['both ends negotiated half duplex, so the duplexes match', ...late.evidence],
    'Collisions come too late for a segment of legal size. Look for an overlong cable or too many hubs.',
  );
};

const belowBest: Check = ({ port }) => {
  const { negotiation, megabits, duplex } = port;
  if (!isUp(port) || !negotiation || !bothNegotiate(port) || !megabits || !duplex) return undefined;
  const { capable, advertised, partner } = negotiation;
  const best = (capable ?? advertised)?.modes.findLast((mode) => includesMode(partner, mode));
  if (!best || compareModes({ megabits, duplex }, best) >= 0) return undefined;
  const withheld = advertised !== undefined && !includesMode(advertised, best);
  return finding(
    'below-best',
    false,
    [
      `the link runs at ${modeName({ megabits, duplex })}, but both ends can do ${modeName(best)}`,
      withheld ? 'this end does not advertise that mode' : 'both ends advertise that mode',
    ],
    withheld
      ? 'Unless that is meant, add the mode to ifMauAutoNegCapAdvertisedBits.'
      : 'A PHY steps down when the cable cannot carry the speed. Check all its pairs, then restart negotiation.',
  );
};

/** The worst finding comes first. */
export function diagnose(seen: Observation, policy: Policy): Finding[] {
  if (isSwitchedOff(seen.port) && !policy.expectLink) return [];
  // The first two say more than "link down" would.
  const outage = portFailed(seen, policy) ?? remoteFault(seen, policy) ?? linkDown(seen, policy);
  const others = [jabber, duplexMismatch, badCable, flapping, belowBest];
  const findings = [outage, ...others.map((check) => check(seen, policy))];
  return ['critical', 'warning'].flatMap((severity) =>
    findings.filter((found): found is Finding => found?.severity === severity),
  );
}
