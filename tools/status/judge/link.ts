/** Faults of the link itself. */
import { packets, sum, type Observation } from '../history.ts';
import {
  areDisjoint,
  bestSharedMode,
  compareModes,
  includesMode,
  type Abilities,
} from '../modes.ts';
import { isOurs, isSwitchedOff, isUp, type PortReading } from '../reading.ts';
import { duration, modeName } from '../words.ts';
import type { Check, Policy } from './check.ts';
import { isRare, occurrences } from './evidence.ts';
import { Threshold } from './thresholds.ts';

export const REMOTE_FAULTS = ['remoteFault', 'remoteJabber', 'remoteLinkLoss', 'remoteTest'];

/** A port that negotiates reaches full duplex in no other way. */
export function bothNegotiate({ negotiation, duplex }: PortReading): boolean {
  return negotiation?.enabled === true && (negotiation.partnerNegotiates ?? duplex === 'full');
}

/** It is up, or the device does not say. */
function mayBeUp(port: PortReading): boolean {
  return isUp(port) || (port.operStatus === undefined && port.media === undefined);
}

function fellLately({ port, totals, recent, secondsSinceChange = Infinity }: Observation): boolean {
  if (sum(recent, ['linkLosses']) > 0) return true;
  const wasUsed = sum(totals, ['linkLosses', 'inOctets']) + packets(totals, 'in') > 0;
  // 0 is any time before the agent started.
  return wasUsed && port.lastChangeTicks !== 0 && secondsSinceChange <= Threshold.secondsDown;
}

/** A switch has many ports that nobody uses, and what they once counted is no news. */
export function isInUse(seen: Observation, { expectLink }: Policy): boolean {
  return expectLink || mayBeUp(seen.port) || fellLately(seen);
}

export const portFailed: Check = ({ port }) => {
  // Elsewhere notPresent is an empty slot; dot3 means a chip that does not answer.
  if (port.operStatus !== 'notPresent' || !isOurs(port)) return undefined;
  return { critical: true, evidence: ['the chip does not answer: ifOperStatus is notPresent'] };
};

export const remoteFault: Check = (seen, policy) => {
  const { port } = seen;
  const inMedia = REMOTE_FAULTS.includes(port.media ?? '');
  // What the partner last said in negotiation is stale once the link works, or the partner is gone.
  const explainsOutage = !isUp(port) && port.media !== 'notAvailable' && isInUse(seen, policy);
  const received = (inMedia || explainsOutage) && port.negotiation?.remoteFault;
  if (!inMedia && !received) return undefined;
  return {
    critical: true,
    evidence: [
      inMedia && `the partner signals a fault: ifMauMediaAvailable is ${port.media}`,
      received && `the partner reported ${received} in negotiation`,
    ],
  };
};

function offer(abilities: Abilities | undefined): string {
  return abilities?.modes.map(modeName).join(', ') ?? 'no mode that this port knows';
}

export const noCommonMode: Check = (seen, policy) => {
  const { port } = seen;
  if (port.operStatus === 'testing') return undefined;
  const { enabled, partnerNegotiates, capable, partner } = port.negotiation ?? {};
  const advertised = port.negotiation?.advertised ?? capable;
  if (isUp(port) || isSwitchedOff(port) || !enabled || partnerNegotiates === false)
    return undefined;
  // A 10/100 PHY sees no mode at all in an offer of gigabit alone.
  const offersNothing = isOurs(port) && partnerNegotiates && !partner;
  if (!offersNothing && !areDisjoint(advertised, partner)) return undefined;
  const withheld = bestSharedMode(capable, partner);
  return {
    // Another device may still show what a partner offered long ago.
    critical: isOurs(port) || isInUse(seen, policy),
    evidence: [`this end offers ${offer(advertised)}`, `the partner offers ${offer(partner)}`],
    advice:
      withheld && `This end can do ${modeName(withheld)}: add it to ifMauAutoNegCapAdvertisedBits.`,
  };
};

export const linkDown: Check = (seen, policy) => {
  const { port, secondsSinceChange } = seen;
  if (mayBeUp(port) || port.operStatus === 'testing') return undefined;
  if (!isInUse(seen, policy)) return undefined;
  if (isSwitchedOff(port)) {
    const advice = 'Set ifAdminStatus to up and ifMauStatus to operational.';
    return { critical: true, evidence: ['the port is switched off'], advice };
  }
  const since = port.lastChangeTicks ? secondsSinceChange : undefined;
  return {
    critical: true,
    evidence: [
      'the port is enabled but has no link',
      since !== undefined && fellLately(seen) && `it was last up ${duration(since)} ago`,
    ],
  };
};

export const jabber: Check = (seen, { judgeTotals }) => {
  const now = seen.port.jabberState === 'jabbering';
  const total = sum(seen.totals, ['jabbers']);
  const often = judgeTotals && total > 0 && !isRare(total, seen.totals);
  const recently = sum(seen.recent, ['jabbers']) > 0;
  if (!now && !often && !recently) return undefined;
  const times = occurrences(seen, 'jabbers', 'it began to jabber');
  return { critical: now || recently, evidence: [now && 'the port is jabbering now', ...times] };
};

export const flapping: Check = (seen, { judgeTotals }) => {
  const { totals, secondsSinceChange = 0 } = seen;
  const total = sum(totals, ['linkLosses']);
  const recently = sum(seen.recent, ['linkLosses']) >= Threshold.recentLinkLosses;
  const often =
    judgeTotals &&
    total >= Threshold.totalLinkLosses &&
    Math.max(totals.seconds / total, secondsSinceChange) <= Threshold.secondsBetweenLinkLosses;
  if (!recently && !often) return undefined;
  return { critical: recently, evidence: occurrences(seen, 'linkLosses', 'the link was lost') };
};

export const belowBest: Check = ({ port }) => {
  const { negotiation, megabits, duplex } = port;
  if (!isUp(port) || !negotiation || !bothNegotiate(port) || !megabits || !duplex) return undefined;
  const { capable, advertised, partner } = negotiation;
  const best = bestSharedMode(capable ?? advertised, partner);
  if (!best || compareModes({ megabits, duplex }, best) >= 0) return undefined;
  const withheld = advertised !== undefined && !includesMode(advertised, best);
  return {
    critical: false,
    evidence: [
      `the link runs at ${modeName({ megabits, duplex })}, but both ends can do ${modeName(best)}`,
      withheld ? 'this end does not advertise that mode' : 'both ends advertise that mode',
    ],
    advice: withheld
      ? 'Unless that is meant, add the mode to ifMauAutoNegCapAdvertisedBits.'
      : 'A PHY steps down when the cable cannot carry the speed. Check all its pairs, then restart negotiation.',
  };
};
