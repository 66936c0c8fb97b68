/** What is wrong with a port, in plain words and with the evidence. */
import { sum, type Observation } from '../history.ts';
import { isOurs, isSwitchedOff } from '../reading.ts';
import { cablelessKind, judgeCableless } from './cableless.ts';
import type { Check, Policy, Verdict } from './check.ts';
import { badCable, countsDamage, duplexMismatch } from './damage.ts';
import { excess } from './evidence.ts';
import {
  FINDING_IDS,
  FINDINGS,
  type Finding,
  type FindingId,
  type ReasonedId,
} from './findings.ts';
import {
  belowBest,
  flapping,
  isInUse,
  jabber,
  linkDown,
  noCommonMode,
  portFailed,
  remoteFault,
} from './link.ts';
import { countersOf, LOSSES, type Loss } from './losses.ts';

const CHECKS: Readonly<Record<ReasonedId, Check>> = {
  'port-failed': portFailed,
  'remote-fault': remoteFault,
  'no-common-mode': noCommonMode,
  'link-down': linkDown,
  jabber,
  'duplex-mismatch': duplexMismatch,
  'bad-cable': badCable,
  flapping,
  'below-best': belowBest,
};

/** Only the first that applies is given: each says more than those after it would. */
const OUTAGES: readonly FindingId[] = [
  'port-failed',
  'remote-fault',
  'no-common-mode',
  'link-down',
];

/** Some devices count tagged or jumbo frames as too long, and forward them all the same. */
function mayForwardLongFrames({ port, totals }: Observation): boolean {
  const { inErrors } = totals.counts;
  return !isOurs(port) && inErrors !== undefined && inErrors * 2 < sum(totals, ['frameTooLongs']);
}

/** Without an FCS counter nothing says what they are, unless another finding explains them. */
function bareReceiveErrors(seen: Observation, policy: Policy): Verdict | undefined {
  if (duplexMismatch(seen, policy) ?? badCable(seen, policy)) return undefined;
  const found = excess(seen, LOSSES.otherReceiveErrors, policy);
  return found && { ...found, title: 'receive errors' };
}

function judgeLoss(seen: Observation, loss: Loss, policy: Policy): Verdict | undefined {
  if (loss === LOSSES.otherReceiveErrors && !countsDamage(seen.port)) {
    return bareReceiveErrors(seen, policy);
  }
  if (loss !== LOSSES.tooLong || !mayForwardLongFrames(seen)) return excess(seen, loss, policy);
  const found = excess(seen, { ...loss, mild: true, routine: true }, policy);
  const doubt = 'ifInErrors leaves them out, so the device may be forwarding them';
  return found && { ...found, evidence: [...found.evidence, doubt] };
}

function find(id: FindingId, seen: Observation, policy: Policy): Finding[] {
  const { title, advice, loss } = FINDINGS[id];
  const asUsual = (): Verdict | undefined =>
    loss ? judgeLoss(seen, loss, policy) : CHECKS[id as ReasonedId](seen, policy);
  const kind = cablelessKind(seen.port);
  const verdict = kind ? judgeCableless(kind, id, seen, policy, asUsual) : asUsual();
  if (!verdict) return [];
  return [
    {
      id,
      title: verdict.title ?? title,
      severity: verdict.critical ? 'critical' : 'warning',
      evidence: verdict.evidence.filter((line) => typeof line === 'string'),
      advice: verdict.advice ?? advice,
    },
  ];
}

/** What a VLAN or an aggregate counts is its members' errors again, or nonsense. */
function isJudged(seen: Observation, policy: Policy): boolean {
  return isInUse(seen, policy) && (!seen.port.virtual || policy.expectLink);
}

/** The worst finding comes first. */
export function diagnose(seen: Observation, policy: Policy): Finding[] {
  if (isSwitchedOff(seen.port) && !policy.expectLink) return [];
  const findAll = (ids: readonly FindingId[]): Finding[] =>
    ids.flatMap((id) => find(id, seen, policy));
  const others = isJudged(seen, policy) ? FINDING_IDS.filter((id) => !OUTAGES.includes(id)) : [];
  const findings = [...findAll(OUTAGES).slice(0, 1), ...findAll(others)];
  return ['critical', 'warning'].flatMap((severity) =>
    findings.filter((found) => found.severity === severity),
  );
}

/** Their totals are never judged. */
const ROUTINE_COUNTERS = Object.values(LOSSES)
  .filter(({ routine }) => routine)
  .flatMap(countersOf);

/** Why the totals can neither convict the port nor clear it, if that is so. */
export function doubtAboutTotals(seen: Observation, policy: Policy): string | undefined {
  if (!policy.judgeTotals || !isJudged(seen, policy)) return undefined;
  if (seen.totals.belowZero.some((name) => !ROUTINE_COUNTERS.includes(name))) {
    return 'a counter is just short of its largest value, which means that it went below zero';
  }
  const feared = diagnose(seen, { ...policy, fearsWorst: true });
  if (feared.length <= diagnose(seen, policy).length) return undefined;
  return 'the frame counters may have wrapped or are not filled, so the share of errors is not known';
}
