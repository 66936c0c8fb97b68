/** Late collisions and damaged frames, which mean a duplex mismatch or a bad cable. */
import { sum, type Observation } from '../history.ts';
import { FASTEST_FALLBACK_MEGABITS, hasHalfDuplex, isFibre } from '../modes.ts';
import { isOurs, isUp, type Neighbour, type PortReading } from '../reading.ts';
import { modeName, plural } from '../words.ts';
import type { Check, Policy, Verdict } from './check.ts';
import { excess, heldSteady, type Excess } from './evidence.ts';
import { FINDINGS } from './findings.ts';
import { bothNegotiate } from './link.ts';
import { LOSSES } from './losses.ts';

const MATCH_DUPLEX = FINDINGS['duplex-mismatch'].advice;

function howHalf({ negotiation, duplex }: PortReading): string {
  if (duplex !== 'half') return 'late collisions happen only in half duplex';
  if (!negotiation?.enabled) return 'this end is in half duplex';
  return negotiation.partnerNegotiates === false
    ? 'the partner does not negotiate, so this end fell back to half duplex'
    : 'negotiation ended in half duplex, as it does when the partner is forced';
}

/**
 * The neighbour, if what it says is about this link and can be true. With several, something
 * that forwards LLDP lies between, and with another medium, a converter. The core has the same
 * rules, for the alerts: test/monitoring/duplex-cases.ts holds both to them.
 */
function farEnd(port: PortReading): Neighbour | undefined {
  const [neighbour, another] = port.neighbours ?? [];
  if (!neighbour?.duplex || another || !port.duplex) return undefined;
  // CDP tells a duplex alone, so its port is taken to be like this one, and to negotiate.
  const byCdp = { mode: port, mauType: port.mauType, negotiates: true };
  const { mode, mauType, negotiates } = neighbour.mode ? neighbour : byCdp;
  if (mode?.megabits !== port.megabits || (port.mauType && mauType !== port.mauType))
    return undefined;
  // Two ends that both negotiate cannot disagree. Where the device does not say, it most likely does.
  const mayNegotiate = port.negotiation ? bothNegotiate(port) : port.duplex === 'full';
  // 1000BASE-T has no link in any other way, whatever either end was told.
  const agreed = mauType === '1000BASE-T' || (negotiates && mayNegotiate);
  return neighbour.duplex !== port.duplex && agreed ? undefined : neighbour;
}

const says = ({ name, portLabel, mode }: Neighbour): string =>
  `${name} ${portLabel} says by ${mode ? 'LLDP' : 'CDP'} that it`;

/** Why both ends are known to be in half duplex, if they are. */
function matchAtHalf(port: PortReading): string | undefined {
  const neighbour = farEnd(port);
  if (port.duplex !== 'half' || neighbour?.duplex === 'full') return undefined;
  if (bothNegotiate(port)) return 'both ends negotiated half duplex, so the duplexes match';
  return neighbour && `${says(neighbour)} is in half duplex too`;
}

const mismatchByLldp: Check = (seen, policy) => {
  const { port } = seen;
  const neighbour = farEnd(port);
  if (!neighbour || neighbour.duplex === port.duplex) return undefined;
  const { mode, duplex } = neighbour;
  const loss = port.duplex === 'half' ? LOSSES.lateCollisions : LOSSES.damagedFrames;
  return {
    critical: true,
    evidence: [
      `it is certain: ${says(neighbour)} runs ${mode ? `at ${modeName(mode)}` : `in ${duplex} duplex`}`,
      port.duplex === 'half' ? howHalf(port) : 'this end is in full duplex',
      ...(excess(seen, loss, policy)?.evidence ?? []),
    ],
  };
};

/** The half-duplex end of a mismatch is interrupted late in its frames. */
const mismatchAtHalf: Check = (seen, policy) => {
  const { port } = seen;
  // In full duplex, those of the past belong to an earlier link.
  if (port.duplex === 'full' && !heldSteady(seen)) return undefined;
  const judgeTotals = policy.judgeTotals && port.duplex !== 'full';
  const late = excess(seen, LOSSES.lateCollisions, { ...policy, judgeTotals });
  if (!late) return undefined;
  return {
    critical: late.critical,
    evidence: [howHalf(port), ...late.evidence],
    advice: `The partner is most likely in full duplex. ${MATCH_DUPLEX}`,
  };
};

const suspectedAtHalf: Check = ({ port }) => {
  const fellBack = port.duplex === 'half' && port.negotiation?.enabled === true;
  if (!fellBack || port.counters.lateCollisions) return undefined;
  return {
    title: `possible ${FINDINGS['duplex-mismatch'].title}`,
    critical: false,
    evidence: [howHalf(port), 'this port cannot count the late collisions that would prove it'],
    advice: `Check whether the partner is forced to full duplex. ${MATCH_DUPLEX}`,
  };
};

/** The full-duplex end receives the frames that the other end broke off. */
const mismatchAtFull: Check = (seen, policy) => {
  const { duplex, negotiation, megabits = 0, mauType } = seen.port;
  const isForced = duplex === 'full' && negotiation?.enabled === false;
  if (!isForced || megabits > FASTEST_FALLBACK_MEGABITS || farEnd(seen.port)) return undefined;
  const cut = excess(seen, LOSSES.damagedFrames, policy);
  // A frame that is broken off has sound symbols; noise does not leave them so.
  if (!cut || excess(seen, LOSSES.badSymbols, policy)) return undefined;
  const [partner, medium] = isFibre(mauType)
    ? ['and the partner may be in half', 'fibre']
    : ['so a partner that negotiates uses half', 'cable'];
  return {
    critical: cut.critical,
    evidence: [`this end is forced to full duplex, ${partner}`, ...cut.evidence],
    advice: `${MATCH_DUPLEX} If they already match, suspect the ${medium}.`,
  };
};

export const duplexMismatch: Check = (seen, policy) => {
  const { port } = seen;
  const mayBeUp = isUp(port) || port.operStatus === undefined;
  if (!mayBeUp || !hasHalfDuplex(port)) return undefined;
  const inferred = matchAtHalf(port) ? [] : [mismatchAtHalf, suspectedAtHalf, mismatchAtFull];
  return [mismatchByLldp, ...inferred].map((check) => check(seen, policy)).find(Boolean);
};

/** Without the Ethernet-like MIB, damaged frames are in ifInErrors among others. */
export function countsDamage({ counters }: PortReading): boolean {
  return (counters.fcsErrors ?? counters.alignmentErrors) !== undefined;
}

function damage(seen: Observation, policy: Policy): Excess | undefined {
  const { port, totals } = seen;
  const symbols = excess(seen, LOSSES.badSymbols, policy);
  // A mismatch cuts frames short at both ends, whether it is there now or was mended since.
  if (duplexMismatch(seen, policy) && !symbols) return undefined;
  if (!countsDamage(port) && !symbols) return undefined;
  const loss = countsDamage(port) ? LOSSES.damagedFrames : LOSSES.otherReceiveErrors;
  const frames = excess(seen, loss, policy);
  if (!frames) return symbols;
  const wasHalf = port.duplex === 'full' && sum(totals, ['lateCollisions']) > 0;
  const doubt =
    'the port has had late collisions too, so an earlier duplex mismatch may be to blame';
  const evidence = [
    ...frames.evidence,
    ...(symbols?.evidence.slice(0, 1) ?? []),
    ...(wasHalf && !frames.growing ? [doubt] : []),
  ];
  return { ...frames, evidence };
}

function remedy(port: PortReading): Pick<Verdict, 'title' | 'advice'> {
  const { mauType, megabits = 0, negotiation } = port;
  const cleanFibre = 'Clean the connectors, check the light levels, and try another optic.';
  if (isFibre(mauType)) {
    return {
      title: 'bad fibre or optic',
      advice: `The signal is damaged on the way. ${cleanFibre}`,
    };
  }
  const { advice } = FINDINGS['bad-cable'];
  if (megabits <= FASTEST_FALLBACK_MEGABITS) {
    return {
      advice: negotiation || farEnd(port) ? advice : `${advice} Check too that the duplexes match.`,
    };
  }
  const isCopper = isOurs(port) || /BASE-[TC]/.test(mauType ?? '');
  return { advice: isCopper ? advice : `${advice} On fibre: ${cleanFibre.toLowerCase()}` };
}

export const badCable: Check = (seen, policy) => {
  const { port, totals } = seen;
  const damaged = damage(seen, policy);
  if (damaged) {
    const falseCarriers = sum(totals, ['falseCarriers']);
    const noise = `${plural(falseCarriers, 'false carrier')}: noise between frames`;
    const evidence = [...damaged.evidence, falseCarriers > 0 && noise];
    return { critical: damaged.critical, evidence, ...remedy(port) };
  }
  const matched = isUp(port) && matchAtHalf(port);
  const late = matched && excess(seen, LOSSES.lateCollisions, policy);
  if (!late) return undefined;
  return {
    critical: late.critical,
    evidence: [matched, ...late.evidence],
    advice:
      'Collisions come too late for a segment of legal size. Look for an overlong cable or too many hubs.',
  };
};
