/** When each finding holds, in terms that both Prometheus and Zabbix can put into their own words. */
import { AGENT_FINDINGS, type AgentFindingId } from '../status/judge/agent-findings.ts';
import {
  FINDING_IDS,
  FINDINGS,
  type FindingId,
  type Kind,
  type ReasonedId,
} from '../status/judge/findings.ts';
import { countersOf, LOSSES, type Loss } from '../status/judge/losses.ts';
import { REMOTE_FAULTS } from '../status/judge/link.ts';
import { Threshold } from '../status/judge/thresholds.ts';
import { FASTEST_FALLBACK_MEGABITS, FASTEST_HALF_DUPLEX_MEGABITS } from '../status/modes.ts';
import { frameCounters, type CounterName } from '../status/reading.ts';
import { objectOf } from './selection.ts';

/** Growth is measured over this time, which both spell alike. */
export const DEFAULT_WINDOW = '10m';

/** Each term is about one port or the agent, and is false where that lacks an object that it names. */
export interface Language {
  is(object: string, label: string | number): string;
  hasBit(object: string, label: string): string;
  compare(object: string, operator: '<' | '<=' | '>', number: number): string;
  /** Together these counters grew by at least so much. */
  grew(objects: readonly string[], least: number): string;
  /** The first counters grew by more than `factor` times what the others did. */
  outgrew(objects: readonly string[], factor: number, others: readonly string[]): string;
  /** The link changed in the last so many seconds. */
  changedWithin(seconds: number): string;
  all(...terms: string[]): string;
  any(...terms: string[]): string;
  unless(term: string, exception: string): string;
}

export interface Rule extends Kind {
  readonly id: FindingId | AgentFindingId;
  readonly when: string;
  /** Once raised, it stays while this holds. */
  readonly staysWhile?: string;
}

/** The modes that dot3's ports can have: each one's bit, its speed, and whether it is full duplex. */
const MODES = [
  ['b10baseT', 10, false],
  ['b10baseTFD', 10, true],
  ['b100baseTX', 100, false],
  ['b100baseTXFD', 100, true],
  ['b1000baseT', 1000, false],
  ['b1000baseTFD', 1000, true],
] as const;

const objectsOf = (counters: readonly CounterName[]): string[] => counters.map(objectOf);

const isOurs = (say: Language): string => say.compare('dot3PortChip', '>', 0);

function cannotCount(say: Language, counter: CounterName): string {
  return say.unless(isOurs(say), say.hasBit('dot3PortMeasured', counter));
}

function overLimit(say: Language, loss: Loss): string {
  const events = objectsOf(countersOf(loss));
  const isLargeShare = say.outgrew(events, loss.share, objectsOf(frameCounters(loss.direction)));
  return say.all(
    say.grew(events, loss.least),
    // A PHY counts these itself, also on a port whose frames dot3 never sees.
    loss === LOSSES.badSymbols
      ? say.any(isLargeShare, cannotCount(say, 'inUnicast'))
      : isLargeShare,
    ...(loss.less ? [say.outgrew(events, Threshold.sumOverParts, objectsOf(loss.less))] : []),
  );
}

type State = 'up' | 'down' | 'half' | 'full' | 'negotiates' | 'bothNegotiate' | 'forced' | 'steady';

function stateTerms(say: Language): Record<State, string> {
  const { is, all, any, unless } = say;
  const negotiates = is('ifMauAutoNegAdminStatus', 'enabled');
  const switchedOff = any(
    is('ifAdminStatus', 'down'),
    is('ifMauStatus', 'shutdown'),
    is('ifMauStatus', 'standby'),
  );
  return {
    up: is('ifOperStatus', 'up'),
    down: unless(is('ifOperStatus', 'down'), switchedOff),
    half: is('dot3StatsDuplexStatus', 'halfDuplex'),
    full: is('dot3StatsDuplexStatus', 'fullDuplex'),
    negotiates,
    bothNegotiate: all(negotiates, is('ifMauAutoNegRemoteSignaling', 'detected')),
    forced: any(is('ifMauAutoNegAdminStatus', 'disabled'), is('ifMauAutoNegSupported', 'false')),
    steady: unless(is('ifOperStatus', 'up'), say.grew([objectOf('linkLosses')], 1)),
  };
}

function damageTerms(say: Language): Record<'duplex-mismatch' | 'bad-cable', string> {
  const { is, all, any, unless, compare } = say;
  const { up, half, full, negotiates, bothNegotiate, forced, steady } = stateTerms(say);
  const late = overLimit(say, LOSSES.lateCollisions);
  const damaged = overLimit(say, LOSSES.damagedFrames);
  const badSymbols = overLimit(say, LOSSES.badSymbols);

  const farEndIs = (label: string): string => is('dot3PortNeighbourDuplex', label);
  const agreedOnHalf = all(half, any(bothNegotiate, farEndIs('halfDuplex')));
  const certain = any(all(half, farEndIs('fullDuplex')), all(full, farEndIs('halfDuplex')));
  const suspected = all(half, negotiates, cannotCount(say, 'lateCollisions'));
  const atHalf = any(all(late, any(half, steady)), suspected);
  const forcedFull = all(full, forced, compare('ifHighSpeed', '<=', FASTEST_FALLBACK_MEGABITS));
  const mayFallBack = unless(forcedFull, farEndIs('fullDuplex'));
  const atFull = unless(all(mayFallBack, damaged), badSymbols);
  const tooFast = compare('ifHighSpeed', '>', FASTEST_HALF_DUPLEX_MEGABITS);
  // Shorter than the mismatch itself, for which a Zabbix expression has no room.
  const cutShort = any(mayFallBack, all(half, late));
  const cableAtFault = any(unless(damaged, cutShort), all(agreedOnHalf, late));
  return {
    'duplex-mismatch': all(
      up,
      any(certain, unless(any(atHalf, atFull), any(agreedOnHalf, tooFast))),
    ),
    'bad-cable': any(unless(cableAtFault, certain), badSymbols),
  };
}

function negotiationTerms(say: Language): Record<'no-common-mode' | 'below-best', string> {
  const { all, any, unless, hasBit, compare } = say;
  const { up, down, half, bothNegotiate } = stateTerms(say);
  const partnerOffers = (bit: string): string => hasBit('ifMauAutoNegCapReceivedBits', bit);
  const shared = MODES.map(([bit]) =>
    all(hasBit('ifMauAutoNegCapAdvertisedBits', bit), partnerOffers(bit)),
  );
  const offered = MODES.map(([bit]) => partnerOffers(bit));
  const runsBelow = MODES.slice(1).map(([bit, megabits, isFull]) => {
    const slower = compare('ifHighSpeed', '<', megabits);
    const worse = isFull ? any(slower, all(compare('ifHighSpeed', '<=', megabits), half)) : slower;
    return all(worse, hasBit('ifMauAutoNegCapabilityBits', bit), partnerOffers(bit));
  });
  return {
    'no-common-mode': unless(
      all(down, bothNegotiate, any(isOurs(say), ...offered)),
      any(...shared),
    ),
    'below-best': all(up, bothNegotiate, any(...runsBelow)),
  };
}

export function agentRulesIn(say: Language): Rule[] {
  return AGENT_FINDINGS.map(({ state, event, ...kind }) => {
    const grew = event && say.grew([event.object], 1);
    if (!state) return { ...kind, when: grew! };
    const holds =
      'is' in state ? say.is(state.object, state.is) : say.compare(state.object, '<', state.below);
    const hasState = say.compare(state.object, '>', 0);
    return { ...kind, when: grew ? say.any(holds, say.unless(grew, hasState)) : holds };
  });
}

export function portRulesIn(say: Language): Rule[] {
  const { is, all, any, unless } = say;
  const { up, down, steady } = stateTerms(say);
  const negotiation = negotiationTerms(say);
  const remoteFault = any(...REMOTE_FAULTS.map((label) => is('ifMauMediaAvailable', label)));
  const merelyDown = unless(down, any(remoteFault, negotiation['no-common-mode']));
  // dot3 stamps a port that never had a link with 0.
  const fellLately = all(
    say.compare('ifLastChange', '>', 0),
    say.changedWithin(Threshold.secondsDown),
  );
  const reasoned: Record<ReasonedId, string> = {
    ...damageTerms(say),
    ...negotiation,
    'port-failed': is('ifOperStatus', 'notPresent'),
    'remote-fault': remoteFault,
    'link-down': all(merelyDown, fellLately),
    jabber: any(is('ifMauJabberState', 'jabbering'), say.grew([objectOf('jabbers')], 1)),
    flapping: say.grew([objectOf('linkLosses')], Threshold.recentLinkLosses),
  };
  return FINDING_IDS.map((id) => {
    const { loss } = FINDINGS[id];
    const when = loss
      ? all(loss.routine ? steady : any(up, fellLately), overLimit(say, loss))
      : reasoned[id as ReasonedId];
    // An alert that ended by itself would say that the link is back.
    return { ...FINDINGS[id], id, when, ...(id === 'link-down' && { staysWhile: merelyDown }) };
  });
}
